#pragma once

#include "solver/preconditioner.h"

namespace residua
{
/// For unknowns that each belong to one cell, so that the Jacobian consists of dense blocks.
class BlockPreconditioners : public Preconditioners
{
public:
  SparseMatrix assemble(Jacobian<double> &jacobian) const override;
  LinearMethod choose(const Linearisation &system) const override;
  std::optional<LinearMethod> fall_back(LinearMethod failed,
                                        const Linearisation &system) const override;

  /// Its multigrid is block ILU, after algebraic multigrid for the cells' means.
  std::unique_ptr<Preconditioner> make(LinearMethod method, const Linearisation &system,
                                       const LinearSettings &settings) const override;
  LinearMap definite_inverse(const Linearisation &system) const override;

protected:
  /// From the blocks on the Space's entries to those on the unknowns.
  virtual BlockMatrix on_unknowns(BlockMatrix blocks) const = 0;
};
} // namespace residua
