#pragma once

#include "operator/dissipation.h"
#include "space/space.h"

namespace residua
{
/// The artificial viscosity of shock capturing.
class CellViscosity : public CellDiffusion
{
public:
  /// The diffusivity over the squared width, along each reference direction.
  using Rates = std::array<Pack, 3>;

  explicit CellViscosity(const Space &space);

  void set(unsigned batch, const Rates &rates, Pack volume);
  std::shared_ptr<const CellDiffusion> on(const Space &raised) const override;

  bool acts_on(const unsigned batch) const override
  {
    return !batches.empty() && batches[batch].acts;
  }
  bool acts() const;

  void add_product(unsigned batch, const Pack *values, Pack *result) const override;

  /// By an implicit step for each direction.
  void diffuse(unsigned batch, double time, Pack *values) const override;

private:
  /// On simplices: adds each mode of `values`, times factor(its rate of decay), through that
  /// matrix.
  template <typename Factor>
  void add_modes(unsigned batch, MatrixPair SimplexBasis::*pair, Matrix1D MatrixPair::*direction,
                 const Factor &factor, const Pack *values, Pack *result) const;

  struct OfBatch
  {
    Rates rates = {};
    Pack volume = 0.;
    bool acts = false;
  };

  const Space *space;
  /// Empty until it first acts.
  std::vector<OfBatch> batches;
  mutable std::vector<Pack> matrix;
  mutable std::vector<Pack> sums;
};
} // namespace residua
