#pragma once

#include "elements/block_preconditioners.h"

namespace residua
{
/// All of a Space of boxes: the polynomials of degree p in each direction.
class Boxes : public Subspace, private BlockPreconditioners
{
public:
  using Subspace::Subspace;

  std::size_t size() const override { return space().size(); }
  std::size_t global_size() const override { return space().global_size(); }
  bool is_whole_space() const override { return true; }
  Vector function_of(const Vector &unknowns) const override { return unknowns; }
  Vector of_function(const Vector &u) const override { return u; }
  Vector test(const Vector &entries) const override { return entries; }
  Vector represent(const Vector &tested) const override { return tested; }
  void reduce(Vector & /*entries*/) const override {}
  void conform(const Operator & /*form*/, double /*time*/, Vector & /*u*/) const override {}
  bool has_nodal_mass() const override { return true; }
  const Preconditioners &preconditioners() const override { return *this; }

private:
  LinearMethod choose(const Linearisation &system) const override;
  /// Its multigrid is the matrix-free one.
  std::unique_ptr<Preconditioner> make(LinearMethod method, const Linearisation &system,
                                       const LinearSettings &settings) const override;
  LinearMap definite_inverse(const Linearisation &system) const override;
  BlockMatrix on_unknowns(BlockMatrix blocks) const override { return blocks; }
};
} // namespace residua
