#pragma once

#include "solver/sparse_matrix.h"
#include "solver/vertices.h"

class Epetra_Import;
class Epetra_Map;
class Epetra_Vector;

namespace residua
{
/// The last level of multigrid: the functions of degree 1 on the Vertices, for which the Jacobian
/// is a small sparse matrix.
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
  Vertices vertices;
  unsigned corners;
  Embedding embedding = {};

  /// As [vertex][component].
  std::unique_ptr<Epetra_Vector> local_values;
  std::unique_ptr<Epetra_Vector> owned_values;
  std::unique_ptr<Epetra_Import> to_local;
  Vector rhs;
  Vector solution;
  std::unique_ptr<SparseInverse> inverse;
};
} // namespace residua
