#pragma once

#include "adaptation/adaptation.h"
#include "checkpoint/checkpoints.h"
#include "parameters/parameter_file.h"
#include "problem/mesh_source.h"
#include "simulation/initial_settings.h"
#include "simulation/sensitivities.h"
#include "simulation/sequence/variation.h"
#include "simulation/study.h"
#include "solver/newton.h"

#include <residua/postprocessor.h>

namespace residua
{
class FieldSource;
class Method;

/// The `Output` section.
struct OutputSettings
{
  OutputSettings(Parameters section, const TimeSettings &time);

  /// The postprocessors that add fields.
  std::vector<const FieldSource *> field_sources() const;

  bool fields;
  bool report;
  /// In simulated time; empty for auto.
  std::optional<double> interval;
  /// Empty if no fields are averaged.
  std::optional<double> average_from;
  std::vector<std::unique_ptr<Postprocessor>> postprocessors;
};

/// All that a parameter file says, with its plugins built.
struct Case
{
  /// Throws InputError with all the faults of the file.
  explicit Case(ParameterFile file);

  const ParameterFile file;
  Parameters root;
  const MeshSource mesh;
  const TimeSettings time;
  const std::shared_ptr<const Physics> physics;
  const std::shared_ptr<const Discretization> discretization;
  const std::shared_ptr<const Method> method;
  Problem problem;
  const InitialSettings initial;
  /// Of the components. In a steady case, where Newton's method starts. While a Simulation lives,
  /// it is the state of `Start from`.
  Formula initial_condition;
  const int degree;
  const Adaptation adaptation;
  const Sensitivities sensitivities;
  const Study study;
  const Variation variation;
  const Newton newton;
  const bool reports_spectrum;
  const OutputSettings output;
  const CheckpointSettings checkpoint;
};
} // namespace residua
