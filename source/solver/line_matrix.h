#pragma once

#include "solver/sparse_matrix.h"
#include "solver/strong_couplings.h"

/// The matrix of a LineInverse. It takes each cell's block as CellInverse does, and ties the cells
/// by the strong faces' penalties. In the 1D modes of the other directions, a line of like cells
/// falls apart into one for each mode.
namespace residua
{
/// The unknowns of one component of a cell: the products of a mode for each direction.
struct CellModes
{
  /// Beyond the dimension, and without a strong face, there are none.
  std::array<LineProblem, 3> problems = {};
  /// Among those of all ranks.
  int first = 0;

  unsigned count(const unsigned direction) const { return std::max(problems[direction][0], 1); }
  unsigned size() const { return problems[0][0] * count(1) * count(2); }
  unsigned stride(const unsigned direction) const
  {
    return (direction > 0 ? count(0) : 1) * (direction > 1 ? count(1) : 1);
  }
};

/// For the owned and the ghost cells, as [cell][component]. All ranks must call it.
std::vector<CellModes> number_modes(const Space &space, const StrongCouplings &couplings);

/// One term of the integral of the penalty times [u] [v] over a strong face.
struct JumpTerm
{
  /// These are places in the list of modes.
  std::array<std::size_t, 2> sides = {};
  std::size_t test = 0;
  std::size_t trial = 0;
  /// Its row and its column count the modes of those.
  SparseEntry entry;
};

void visit_jump_terms(const Space &space, const StrongCouplings &couplings,
                      const std::vector<CellModes> &modes,
                      const std::function<void(const JumpTerm &)> &visit);

/// The entries of this rank's rows.
std::vector<SparseEntry> line_matrix(const Space &space, const StrongCouplings &couplings,
                                     const std::vector<CellModes> &modes);
} // namespace residua
