#pragma once

#include "elements/block_preconditioners.h"
#include "elements/modal_subspace.h"

namespace residua
{
/// The polynomials on triangles or tetrahedra. The operator's loop keeps only the integrals against
/// them.
class SimplexModes : public ModalSubspace, private BlockPreconditioners
{
public:
  using ModalSubspace::ModalSubspace;

  void reduce(Vector & /*entries*/) const override {}
  void conform(const Operator &form, double time, Vector &u) const override;
  bool has_nodal_mass() const override { return true; }
  const Preconditioners &preconditioners() const override { return *this; }

private:
  const MatrixPair &to_values(int degree) const override;
  const MatrixPair &to_coefficients(int degree) const override;
  LinearMethod choose(const Linearisation &system) const override;
  BlockMatrix on_unknowns(BlockMatrix blocks) const override { return on_modes(blocks); }
};
} // namespace residua
