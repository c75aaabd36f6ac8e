#pragma once

#include "accuracy/error_norm.h"
#include "accuracy/run_norms.h"
#include "time/data_schedule.h"

namespace residua
{
/// A second solution of the same run on one mesh, of higher degree in space and more accurate in
/// time. Its distance from the first holds all that errors have grown to. All ranks must make the
/// same calls.
class Companion
{
public:
  /// How much higher its degrees should be.
  static int degrees_above(const Operator &first_form);

  /// `values` are carried from mesh to mesh.
  Companion(const Operator &first_form, int degrees, const TimeMethod &first_method,
            const Newton &newton, Vector &values);

  /// Projects the initial condition, and returns what that loses in L2; nothing if it may miss
  /// more.
  std::optional<double> start(const Formula &initial_condition);

  /// Goes on from a function that is so many degrees higher than the first solution.
  void take(const Vector &u, int degrees, double time);

  /// Takes the same stride, and leaves a residual of at most `noise`. Returns the mean of the
  /// squared distance; for explicit steps, its last value. Throws SharedFailure.
  double follow(const Stride &stride, ErrorNorm &norm, DataSchedule &schedule, double noise);

  /// eta_S of its last step, per root of the time.
  double estimate(const NormWeights &weights);

  void keep(Ledger &ledger);

private:
  Vector embedded(const Vector &u) const;
  double follow_implicitly(const Stride &stride, ErrorNorm &norm, double noise);
  double follow_explicitly(const Stride &stride, ErrorNorm &norm, DataSchedule &schedule);

  const Space &first_space;
  Operator form;
  const TimeMethod method;
  Vector &values;
  Vector previous;
  Effort effort;
  std::unique_ptr<Stepper> stepper;
  std::optional<StepIndicator> indicator;
};
} // namespace residua
