#pragma once

#include "operator/jacobian.h"

namespace residua
{
/// A Jacobian as dense blocks: a row of blocks for each owned cell, with one block for the cell
/// itself and one for each neighbor, owned or ghost.
class BlockMatrix
{
public:
  struct Block
  {
    unsigned column = 0;
    /// Of its column-major entries.
    std::size_t start = 0;
  };

  explicit BlockMatrix(Jacobian<double> &jacobian);

  const Space &space() const { return *functions; }
  unsigned size(const unsigned cell) const { return space().block_size(space().degree(cell)); }

  /// Sorted by column.
  const std::vector<Block> &row(const unsigned cell) const { return rows[cell]; }
  const double *entries(const Block &block) const { return &values[block.start]; }

private:
  double *entries(unsigned row_cell, unsigned column_cell);
  void add_cells(Jacobian<double> &jacobian);
  void add_faces(Jacobian<double> &jacobian);

  std::shared_ptr<const Space> functions;
  std::vector<std::vector<Block>> rows;
  Vector values;
};
} // namespace residua
