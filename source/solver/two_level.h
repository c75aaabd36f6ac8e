#pragma once

#include "operator/operator.h"
#include "solver/block_matrix.h"
#include "solver/krylov.h"

namespace residua
{
/// Makes the ILU of a Jacobian's blocks.
using MakeIlu = std::function<LinearMap(BlockMatrix blocks)>;

/// Block ILU after a solve for the cells' means, which carries errors across the mesh at once
/// (Persson and Peraire). That solve is exact, but by algebraic multigrid for a large, diffusive
/// problem.
LinearMap two_level_ilu(const Operator &form, const std::shared_ptr<Jacobian<double>> &jacobian,
                        bool is_diffusive, const MakeIlu &make_ilu);
} // namespace residua
