#pragma once

#include "solver/newton_iteration.h"

namespace residua
{
/// Carries out `task` from u, and where that fails, from the boundary data, by continuation and
/// after steps in pseudo-time. No state with a negative diffusivity counts as a solution. Throws
/// SharedFailure if nothing succeeds.
SolveReport solve_nonlinear(const Newton &settings, const NewtonTask &task, Operator &form,
                            double time, Vector &u);
} // namespace residua
