#pragma once

#include <vector>

namespace residua
{
/// The size of a block, relative to the diagonal block of its row.
struct Coupling
{
  unsigned column = 0;
  double weight = 0.;
};

/// Persson and Peraire's minimum discarded fill: next comes the cell whose elimination would drop
/// the least. Pure convection is so ordered downwind. The pattern must be symmetric.
std::vector<unsigned> elimination_order(const std::vector<std::vector<Coupling>> &rows);
} // namespace residua
