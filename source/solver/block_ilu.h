#pragma once

#include "solver/block_matrix.h"

namespace residua
{
/// Block ILU(0) of the couplings between each rank's own cells: across ranks, additive Schwarz
/// without overlap.
class BlockIlu
{
public:
  /// Throws ComputationError if a pivot block is singular.
  explicit BlockIlu(BlockMatrix matrix);

  void apply(const Vector &rhs, Vector &x) const;

private:
  void order_cells();
  bool factorise();

  /// Whether `column` is owned, and eliminated before or after `row`.
  bool is_before(const unsigned column, const unsigned row) const
  {
    return column < order.size() && position[column] < position[row];
  }
  bool is_after(const unsigned column, const unsigned row) const
  {
    return column < order.size() && position[column] > position[row];
  }

  /// L below the diagonal, U above it, and the inverses of U's diagonal blocks on it.
  BlockMatrix factors;
  std::vector<unsigned> order;
  std::vector<unsigned> position;
};
} // namespace residua
