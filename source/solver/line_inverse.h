#pragma once

#include "solver/line_matrix.h"

namespace residua
{
/// Solves along the lines and planes of strongly coupled cells, across ranks too, for the errors
/// that no cell's own block can smooth: those that are nearly linear in the strong directions.
template <typename Number>
class LineInverse
{
public:
  using P = BasicPack<Number>;

  /// All ranks must call it, and solve().
  LineInverse(const Space &space, const StrongCouplings &couplings);

  /// Takes a batch of the right-hand side, as [component][node].
  void take(unsigned batch, const P *residual);

  void solve();

  /// Adds a batch of the solution.
  void add(unsigned batch, P *values);

private:
  using Modes = LaneModes<Number>;

  struct Unknown
  {
    /// Among the numbers in a block's packs, and among this rank's rows.
    unsigned place = 0;
    unsigned row = 0;
  };

  /// One component of a batch.
  struct Block
  {
    std::array<const Modes *, 3> modes = {};
    unsigned nodes = 0;
    std::vector<Unknown> unknowns;
  };

  Block block_of(const CellBatch &batch, const CellModes *cells, int first_row);

  /// The problem's modes in that many nodes, followed by zeros.
  const EigenBasis &embedded(const LineProblem &problem, unsigned nodes);

  int dim;
  unsigned m;
  std::map<std::pair<LineProblem, unsigned>, EigenBasis> known_bases;
  typename Modes::Cache known_modes;
  /// [batch][component]
  std::vector<Block> blocks;
  std::unique_ptr<SparseInverse> inverse;
  Vector rhs;
  Vector solution;
  std::vector<P> work;
};
} // namespace residua
