#pragma once

#include "solver/newton.h"

namespace residua
{
/// Whether Newton's method alone cannot be trusted to find the steady state.
bool needs_pseudo_time(const Problem &problem);

/// Gets the number of steps and the relative residual, whenever u has changed.
using AfterPseudoStep = std::function<void(unsigned steps, double residual)>;

/// Improves u by steps of backward Euler, each of one Newton step, whose local lengths grow until
/// that is Newton's method. The residual is measured against that of `initial`. Otherwise as
/// Newton::solve.
SolveReport march_to_steady_state(const Newton &settings, Operator &form, double time,
                                  const Vector &initial, Vector &u,
                                  const Newton::AlgebraicShare &share,
                                  const AfterPseudoStep &after_step);
} // namespace residua
