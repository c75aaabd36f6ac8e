#pragma once

#include <residua/method.h>

namespace residua
{
/// For the Jacobians of a ContinuousSubspace.
class NodalPreconditioners : public Preconditioners
{
public:
  SparseMatrix assemble(Jacobian<double> &jacobian) const override;
  bool has_nodal_rows() const override { return true; }
  LinearMethod choose(const Linearisation &system) const override;
  std::unique_ptr<Preconditioner> make(LinearMethod method, const Linearisation &system,
                                       const LinearSettings &settings) const override;
};
} // namespace residua
