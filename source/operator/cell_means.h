#pragma once

#include "operator/operator.h"

namespace residua
{
/// The mean of each component on a batch of cells, from the nodal values.
void cell_means(const Operator &form, unsigned batch, const Pack *values, Pack *means);

/// The mean of each component over the domain.
std::vector<double> domain_means(const Space &space, const Vector &u);

/// How often, per unit of time, the fastest wave of a cell's mean state crosses the cell.
class CrossingRates
{
public:
  explicit CrossingRates(const Operator &form);

  /// For each reference direction.
  std::array<Pack, 3> of(unsigned batch, const Pack *means, double time);

private:
  const Operator &form;
  std::vector<Pack> x;
};
} // namespace residua
