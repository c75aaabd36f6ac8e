#pragma once

#include "simulation/run.h"
#include "solver/pseudo_time.h"

namespace residua
{
inline constexpr double steady_time = 0.;

/// A steady solve on one mesh, which starts from u.
struct SteadyTask
{
  const Case &input;
  const Newton &newton;
  Operator &form;
  Vector &u;
  /// Empty on a fixed mesh.
  const Newton::AlgebraicShare &stop;
  const AfterPseudoStep &after_step;
};

struct Solved
{
  SolveReport report;
  NormWeights weights;
  Estimate estimate;
};

/// Solves on one mesh from `state`. An adaptive run stops once the algebraic error is a small share
/// of the indicator. Throws SharedFailure.
Solved solve_and_estimate(const Run &run, const Newton &newton, Operator &form, Vector &state,
                          const AfterPseudoStep &after_step);
} // namespace residua
