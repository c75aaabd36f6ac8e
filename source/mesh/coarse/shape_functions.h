#pragma once

#include <residua/mesh.h>

#include <optional>

namespace residua
{
/// The number of leading directions that form a simplex; each other is an interval.
int simplex_directions(MeshDescription::Shape shape, int dimension);

/// The function of the straight cell that is 1 at `corner`.
double hat(const Coordinates &corner, const Coordinates &x, int leading, int dimension);

/// The corners of a reference cell, in the order of MeshDescription.
std::vector<Coordinates> reference_corners(MeshDescription::Shape shape, int dimension);

/// The value of each node's shape function at each point, as [point][node]. Empty if the nodes are
/// those of no complete or serendipity cell.
std::optional<std::vector<double>> shape_values(MeshDescription::Shape shape, int dimension,
                                                const MeshDescription::NodeLayout &layout,
                                                const std::vector<Coordinates> &points);
} // namespace residua
