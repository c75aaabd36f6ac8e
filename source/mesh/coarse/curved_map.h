#pragma once

#include "mesh/coarse/multilinear_map.h"

namespace residua
{
inline constexpr int highest_geometry_order = 12;

/// The Chebyshev-Lobatto points of [0,1], in which a curved cell keeps its map.
const std::vector<double> &curve_points(int order);

/// Maps a grid on `cell`, a part of the coarse cell whose map takes the values `curve` in the
/// tensor grid of curve_points(order). The axes lose no digits on deep levels.
void map_curved(const std::vector<Coordinates> &curve, int order, int dimension, const Cell &cell,
                const ReferenceGrid &grid, std::vector<MappedPoint> &points);
} // namespace residua
