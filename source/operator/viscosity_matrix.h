#pragma once

#include "operator/dissipation.h"
#include "space/vector.h"

namespace residua
{
class Operator;

/// The derivative of shock capturing's viscosity, which may diffuse a function of the state.
class ViscosityMatrix
{
public:
  /// The form must have a viscosity on this rank.
  ViscosityMatrix(const Operator &form, const Vector &u);

  /// Adds the product with a batch's nodal values, or that of the transpose.
  void add_product(unsigned batch, bool is_transposed, const Pack *values, Pack *result);

private:
  void add_slopes_times(unsigned batch, bool is_transposed, const Pack *values, Pack *result) const;

  std::shared_ptr<const CellDiffusion> diffusion;
  unsigned m;
  /// For each batch, those of the function as [component][its row][node]; empty for the identity.
  std::vector<std::vector<Pack>> slopes;
  std::vector<Pack> between;
};
} // namespace residua
