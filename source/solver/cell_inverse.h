#pragma once

#include "solver/line_modes.h"

namespace residua
{
/// Inverts each cell's own block of a diffusion operator by fast diagonalisation. The block of each
/// component is taken for a sum of 1D operators, with the mean coefficients of the cell and of each
/// of its faces. That is exact on a box with constant coefficients and no hanging face.
template <typename Number>
class CellInverse
{
public:
  using P = BasicPack<Number>;

  explicit CellInverse(const Jacobian<Number> &jacobian);

  /// In place, on [component][node].
  void apply(unsigned batch, P *values) const;

private:
  using Modes = LaneModes<Number>;

  struct Block
  {
    std::array<const Modes *, 3> modes = {};
    std::array<P, 3> stiffness = {};
    P mass = 0;
  };

  std::shared_ptr<const Space> space;
  typename Modes::Cache known_modes;
  /// [batch][component]
  std::vector<Block> blocks;
};
} // namespace residua
