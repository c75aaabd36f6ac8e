#pragma once

#include "adaptation/shells.h"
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

  /// For each degree, up to `highest`, of that family's parent in those directions.
  std::vector<double> of_merging(const std::vector<unsigned> &family, Directions merged,
                                 int highest) const;

private:
  /// The cost of a loss of mean square 1, on the cell or on its parent in those directions.
  ShellWeights prices(unsigned cell, Directions merged, int degree) const;

  const Operator &form;
  const Vector &u;
  const NormWeights &weights;
  std::vector<double> reference;
};
} // namespace residua
