#pragma once

#include "operator/operator.h"

#include <functional>

namespace residua
{
/// What leaves through one batch of boundary faces. Arrays are [component][q].
struct BoundaryFluxes
{
  /// With positions, normals and the inner state.
  PointBatch<Pack> at;
  /// 0 in unused lanes.
  const Pack *weights = nullptr;
  /// H, and sigma (u - u_B) - R n.
  const Pack *convective = nullptr;
  const Pack *viscous = nullptr;
};

/// Visits this rank's faces in one group. All ranks must call it.
void sample_boundary(const Operator &form, const Vector &u, double time, const BoundaryGroup &group,
                     const std::function<void(const BoundaryFluxes &)> &visit);
} // namespace residua
