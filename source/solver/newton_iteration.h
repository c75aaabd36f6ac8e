#pragma once

#include "solver/newton.h"

namespace residua
{
/// One run of Newton's method with damping.
struct NewtonTask
{
  /// For the monitor.
  std::string_view name;
  double tolerance = 0.;
  unsigned max_steps = 0;
  /// If there is one, it may end the run before `tolerance` does.
  Newton::AlgebraicShare share = nullptr;
  /// Makes it a step of backward Euler of length 1 / inertia, and `tolerance` relative to its first
  /// residual.
  double inertia = 0.;
  /// Whether the mesh will be refined where it is too coarse.
  bool adapts = false;
};

/// Improves u, and adds its steps to `report`. Throws SharedFailure, and then leaves in u the last
/// iterate.
void iterate_newton(const Newton &settings, const NewtonTask &task, Operator &form, double time,
                    Vector &u, SolveReport &report);
} // namespace residua
