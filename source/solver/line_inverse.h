#pragma once

#include "solver/sparse_matrix.h"
#include "solver/strong_couplings.h"

#include <map>

namespace residua
{
/// Solves along the lines and planes of strongly coupled cells, across ranks too, for the errors
/// that no cell's own block can smooth: those that are nearly linear in the strong directions.
///
/// It takes each block as CellInverse does, and ties the cells by the strong faces' penalties. In
/// the 1D modes of the other directions, a line of like cells falls apart into one for each mode.
class LineInverse
{
public:
  /// All ranks must make the same calls.
  LineInverse(std::shared_ptr<const Space> space, const StrongCouplings &couplings);

  template <typename Number>
  void add_correction(const BasicVector<Number> &residual, BasicVector<Number> &x);

private:
  /// One component of a cell that has a strong face.
  struct Member
  {
    /// Of its entries in a vector.
    std::size_t offset = 0;
    std::size_t nodes = 0;
    std::size_t modes = 0;
    /// From its modes to its nodes, in each direction.
    std::array<const MatrixPair *, 3> embeddings = {};
  };

  const MatrixPair &embedding(const LineProblem &problem, unsigned nodes);

  /// Takes that many entries of `work[0]` through a member's matrices.
  void transform(const Member &member, Matrix1D MatrixPair::*direction, std::size_t size);

  std::shared_ptr<const Space> space;
  std::vector<Member> members;
  std::map<std::pair<LineProblem, unsigned>, MatrixPair> known_embeddings;
  std::unique_ptr<SparseInverse> inverse;
  Vector rhs;
  Vector solution;
  std::array<std::vector<double>, 2> work;
};
} // namespace residua
