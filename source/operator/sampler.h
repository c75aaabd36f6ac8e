#pragma once

#include "operator/frame.h"
#include "space/space.h"

#include <residua/physics.h>

#include <functional>

namespace residua
{
/// A function at the Gauss points of one batch of cells.
struct CellSamples
{
  unsigned batch = 0;
  PointBatch<Pack> at;
  /// The quadrature weights in space; 0 in unused lanes.
  const Pack *weights = nullptr;
};

/// Visits the owned cells, with degree + 1 + `extra_points` points a direction.
void sample_cells(const Space &space, const Vector &u, double time, int extra_points,
                  const std::function<void(const CellSamples &)> &visit);

/// The function that has the formula's values in the nodes.
Vector interpolate(const Space &space, const Formula &formula, double time);

/// The integral of each basis function, which is also the diagonal of the mass matrix by the
/// nodes' own Gauss rule.
Vector basis_integrals(const Space &space);

/// The same for one component on one batch.
void basis_integrals(const LocalMesh &mesh, const CellBatch &batch, std::vector<Pack> &integrals);
} // namespace residua
