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
  unsigned boundary = 0;
};

/// The form itself if it has all faces; else one that has, which lives in `storage`.
const Operator &with_all_faces(const Operator &form, std::optional<Operator> &storage);

/// What leaves through each boundary beyond its pointwise flux, as [boundary][component], where the
/// trial space fixes values; else empty. `whole` is with_all_faces(), and `storing` is dH/dt or
/// empty. All ranks must call it.
std::vector<double> flux_defects(const Operator &form, const Operator &whole, const Vector &u,
                                 double time, const Vector &storing);

/// The integral of (u_B - u) n . K grad v over the boundaries that give values, for a form with all
/// faces. All ranks must call it.
Vector fixed_value_defects(const Operator &whole, const Vector &u, double time);

/// Visits this rank's faces in one group. All ranks must call it.
void sample_boundary(const Operator &form, const Vector &u, double time, const BoundaryGroup &group,
                     const std::function<void(const BoundaryFluxes &)> &visit);
} // namespace residua
