#pragma once

#include "shocks/bounds_limiter.h"

namespace residua
{
/// Zhang and Shu's limiter: shrinks a cell's polynomial towards its mean until the positive
/// quantities keep a share of their mean's. It does so at control points whose convex hull holds
/// all values, so they are positive everywhere in the cell. It also keeps any bounds.
class Limiter
{
public:
  explicit Limiter(const Operator &form);

  /// For a batch's nodal values. False if a cell's mean is itself not admissible.
  bool limit(unsigned batch, Pack *values);

  /// Ends a step whose batches have been limited one by one. All ranks must call it.
  void complete(Vector &u);

  /// For all owned cells. All ranks must call it.
  bool limit(Vector &u);

private:
  /// The factor that the quantities from `first` to `end` ask for, from the control points of so
  /// many pieces.
  Pack factor(unsigned n, unsigned pieces, const Pack *values, std::size_t first, std::size_t end);
  bool limit_batches(Vector &u);

  const Operator &form;
  const Space &space;
  std::optional<BoundsLimiter> bounds;
  bool are_means_bounded = true;
  std::vector<Pack> means;
  std::vector<Pack> of_means;
  std::vector<Pack> points;
  std::vector<Pack> of_points;
  std::vector<Pack> scratch;
};

/// A steady solution is not limited, and a polynomial that holds a shock overshoots between its
/// nodes. Returns the limited one, or nothing for a problem that has no limits. All ranks must call
/// it.
std::optional<Vector> limited_copy(const Operator &form, const Vector &u);
} // namespace residua
