#pragma once

#include "operator/operator.h"
#include "space/directional_parts.h"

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

/// The same with the operator's own points, whose geometry is at hand.
void sample_cells(const Operator &form, const Vector &u, double time,
                  const std::function<void(const CellSamples &)> &visit);

/// Visits the cells like sample_cells(). `factors_at` returns null, or the [field][component][q] of
/// an integrand f v + f_d dv/dx_d, whose integrals are added to `entries`.
void test_cells(const Space &space, const Vector &u, double time, int extra_points,
                const std::function<const Pack *(const CellSamples &)> &factors_at,
                Vector &entries);

struct Projection
{
  Vector u;
  /// In L2, for each owned cell; each component is divided by its size.
  std::vector<double> squared_errors;
  /// In proportion, what each direction causes of those; empty unless the mesh splits
  /// directionally.
  std::vector<DirectionalParts> directions = {};
  /// Those that had to be cut into pieces.
  std::vector<unsigned> rough_cells = {};
  /// Those in which the formula may hold much more than u shows.
  std::vector<unsigned> blind_cells = {};
};

/// The L2 projection of a formula. All ranks must call it.
Projection project(const Space &space, const Formula &formula, double time,
                   const std::vector<double> &sizes);

/// The function that has the formula's values in the nodes.
Vector interpolate(const Space &space, const Formula &formula, double time);

} // namespace residua
