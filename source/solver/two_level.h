#pragma once

#include "operator/jacobian.h"
#include "solver/krylov.h"

namespace residua
{
/// Block ILU after an exact solve for the cells' means, which carries errors across the mesh at
/// once (Persson and Peraire).
LinearMap two_level_ilu(const std::shared_ptr<Jacobian<double>> &jacobian);
} // namespace residua
