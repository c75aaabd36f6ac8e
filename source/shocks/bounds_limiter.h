#pragma once

#include "operator/operator.h"

namespace residua
{
/// Keeps a scalar within its problem's bounds, everywhere in each cell, and keeps its integral.
class BoundsLimiter
{
public:
  explicit BoundsLimiter(const Operator &form);

  /// Shrinks a batch's polynomials towards their means, after Zhang and Shu. False if a mean is
  /// itself out of bounds.
  bool limit(unsigned batch, Pack *values);

  /// An implicit step, or diffusion, can take a mean out of bounds. This cuts it back, and gives
  /// the excess to the cells that lie between the bounds, as those of a front do. All ranks must
  /// call it.
  void limit_means(Vector &u) const;

private:
  Pack factor(unsigned n, unsigned pieces, const Pack *values, Pack mean);

  const Operator &form;
  const Space &space;
  const Bounds bounds;
  std::vector<Pack> points;
  std::vector<Pack> scratch;
};
} // namespace residua
