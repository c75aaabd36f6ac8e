#pragma once

#include "operator/operator.h"

namespace residua
{
/// The inner product (v,w)_X = integral of delta v w + eps grad v . grad w on each cell,
/// as [cell][component].
struct NormWeights
{
  std::vector<double> delta;
  std::vector<double> eps;
};

enum class ConstantMode
{
  /// For the discretisation error: the residual's entry is only round-off and solver error, which
  /// the inverse size of a tiny cell would blow up.
  dropped,
  /// For the algebraic error: it weighs as much as the next mode.
  stiffened
};

/// d^T G^-1 d for each owned cell, where G is the cell's Gram matrix in the space of `form`.
std::vector<double> squared_dual_norms(const Operator &form, const NormWeights &weights,
                                       const Vector &d, ConstantMode mode);
} // namespace residua
