#pragma once

#include "indicator/dual_norm.h"

namespace residua
{
/// Predicts the eta_K^2 per unit of time that a coarser cell would add, from the part of the
/// solution that it cannot hold.
class CoarseningCost
{
public:
  CoarseningCost(const Operator &form, const Vector &u, const NormWeights &weights);

  /// For each degree up to the cell's own.
  std::vector<double> of_lowering(unsigned cell) const;

  /// For each degree, up to `highest`, of the parent whose first child is `cell`.
  std::vector<double> of_merging(unsigned cell, int highest) const;

private:
  /// For each component, the cost of a loss of mean square 1.
  std::vector<double> prices(unsigned cell, double volume, int degree) const;

  const Operator &form;
  const Vector &u;
  const NormWeights &weights;
  std::vector<double> reference;
};
} // namespace residua
