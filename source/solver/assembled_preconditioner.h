#pragma once

#include "solver/preconditioner.h"

namespace residua
{
/// From the assembled Jacobian: a factorisation, algebraic multigrid, or a stationary iteration
/// with that `step`.
std::unique_ptr<Preconditioner> assembled_preconditioner(LinearMethod method,
                                                         const Linearisation &system,
                                                         std::optional<double> step);
} // namespace residua
