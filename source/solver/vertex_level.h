#pragma once

#include "solver/sparse_matrix.h"
#include "solver/vertex_splitting.h"

#include <map>

class Epetra_Import;
class Epetra_Map;
class Epetra_Vector;

namespace residua
{
/// The last level of multigrid: the continuous functions of degree 1, for which the Jacobian is a
/// small sparse matrix.
class VertexLevel
{
public:
  /// `jacobian` is that on the discontinuous functions of degree 1.
  explicit VertexLevel(Jacobian<double> &jacobian);
  ~VertexLevel();

  /// Adds to x the correction for a residual; both are in the discontinuous space.
  template <typename Number>
  void correct(const BasicVector<Number> &residual, BasicVector<Number> &x);

private:
  /// The values of a cell's vertex functions in its nodes: [vertex][node].
  using Embedding = std::array<std::array<double, 8>, 8>;

  SparseMatrix assemble(const BlockMatrix &blocks, const Epetra_Map &local,
                        const Epetra_Map &owned) const;

  std::shared_ptr<const Space> space;
  SplitVertices vertices;
  unsigned corners;
  /// By the way in which a cell's corners hang.
  std::map<std::array<std::uint8_t, 8>, Embedding> known_embeddings;
  /// For each owned and ghost cell.
  std::vector<const Embedding *> embeddings;

  /// As [vertex][component].
  std::unique_ptr<Epetra_Vector> local_values;
  std::unique_ptr<Epetra_Vector> owned_values;
  std::unique_ptr<Epetra_Import> to_local;
  Vector rhs;
  Vector solution;
  std::unique_ptr<SparseInverse> inverse;
};
} // namespace residua
