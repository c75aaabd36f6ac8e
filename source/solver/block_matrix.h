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

  /// Says whether to take the terms of an interior face.
  using FaceFilter = std::function<bool(const Face &)>;

  explicit BlockMatrix(
      Jacobian<double> &jacobian,
      const FaceFilter &takes = [](const Face & /*face*/) { return true; });

  /// The same form on the functions that are constant on each cell.
  BlockMatrix on_constants() const;

  /// The same form on other functions of each cell, which `numbering` counts. `functions_of` a
  /// degree gives their values in the nodes, as [function][node].
  BlockMatrix in_basis(std::shared_ptr<const Space> numbering,
                       const std::function<const Matrix1D &(int degree)> &functions_of) const;

  const Space &space() const { return *functions; }
  unsigned size(const unsigned cell) const { return space().block_size(space().degree(cell)); }

  std::size_t entry_count() const { return values.size(); }

  /// Sorted by column.
  const std::vector<Block> &row(const unsigned cell) const { return rows[cell]; }
  const double *entries(const Block &block) const { return &values[block.start]; }

  /// The entries of a block, or nothing if the cells are not coupled.
  double *find(unsigned row_cell, unsigned column_cell);

private:
  explicit BlockMatrix(std::shared_ptr<const Space> space);

  void add_cells(Jacobian<double> &jacobian);
  void add_faces(Jacobian<double> &jacobian, const FaceFilter &takes);

  std::shared_ptr<const Space> functions;
  std::vector<std::vector<Block>> rows;
  Vector values;
};
} // namespace residua
