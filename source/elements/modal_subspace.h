#pragma once

#include "operator/subspace.h"
#include "solver/block_matrix.h"

namespace residua
{
/// The polynomials of total degree p on each cell, with the coefficients of their modes for
/// unknowns.
class ModalSubspace : public Subspace
{
public:
  explicit ModalSubspace(std::shared_ptr<const Geometry> geometry);

  std::size_t size() const override { return numbering->size(); }
  std::size_t global_size() const override { return numbering->global_size(); }
  Vector function_of(const Vector &unknowns) const override;
  Vector of_function(const Vector &u) const override;
  Vector test(const Vector &entries) const override;
  Vector represent(const Vector &tested) const override;

protected:
  /// From the modes' coefficients to the values in the nodes, and back.
  virtual const MatrixPair &to_values(int degree) const = 0;
  virtual const MatrixPair &to_coefficients(int degree) const = 0;

  BlockMatrix on_modes(const BlockMatrix &blocks) const;

private:
  template <typename MatrixOf>
  Vector by_cells(const Vector &in, const MatrixOf &matrix_of) const;

  std::shared_ptr<const Space> numbering;
};
} // namespace residua
