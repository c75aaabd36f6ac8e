#pragma once

#include "solver/block_matrix.h"

#include <variant>

namespace residua
{
/// Block ILU(0) of the couplings between each rank's own cells: across ranks, additive Schwarz
/// without overlap.
class BlockIlu
{
public:
  /// Throws SharedFailure if a pivot block is singular.
  explicit BlockIlu(BlockMatrix matrix);

  void apply(const Vector &rhs, Vector &x) const;

private:
  void order_cells(BlockMatrix &factors);
  /// Leaves L below the diagonal, U above it, and the inverses of U's diagonal blocks on it.
  bool factorise(BlockMatrix &factors);
  template <typename Number>
  void line_up(const BlockMatrix &factors, BasicVector<Number> &blocks);

  /// Whether `column` is owned, and eliminated before or after `row`.
  bool is_before(const unsigned column, const unsigned row) const
  {
    return column < order.size() && position[column] < position[row];
  }
  bool is_after(const unsigned column, const unsigned row) const
  {
    return column < order.size() && position[column] > position[row];
  }

  /// A block of a factor, in the order in which apply() needs it.
  struct Step
  {
    std::size_t target = 0;
    std::size_t source = 0;
    unsigned rows = 0;
    unsigned columns = 0;
  };

  std::vector<unsigned> order;
  std::vector<unsigned> position;
  /// Each subtracts its product from x; but the inverse of a diagonal block of U replaces it.
  std::vector<Step> steps;
  /// The blocks, one after the other. apply() is bound by memory, so large ones are kept as floats.
  std::variant<Vector, BasicVector<float>> entries;
};
} // namespace residua
