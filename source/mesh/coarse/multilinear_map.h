#pragma once

#include "mesh/cell.h"

#include <residua/mesh.h>

#include <array>
#include <vector>

namespace residua
{
/// The position of a reference point, and the derivative along each of the cell's reference axes.
/// Axes beyond the dimension are 0.
struct MappedPoint
{
  Coordinates x = {};
  std::array<Coordinates, 3> axes = {};
};

/// The reference points of a tensor grid, by direction. Directions beyond the dimension are unused.
using ReferenceGrid = std::array<std::vector<double>, 3>;

/// The corners of a straight-sided cell in lexicographic order. Below 3D they repeat, as those of
/// a hexahedron without thickness.
using Corners = std::array<Coordinates, 8>;

/// Maps a grid on `cell`, which is a part of the coarse cell with these corners. A coordinate that
/// is constant on a coarse face is exact there, and the axes lose no digits on deep levels.
void map_multilinear(const Corners &corners, int dimension, const Cell &cell,
                     const ReferenceGrid &grid, std::vector<MappedPoint> &points);

/// Whether the edges of each direction are equal, to the round-off of the coordinates.
bool is_parallelepiped(const Corners &corners);

/// The determinant of the first `dimension` axes.
double signed_measure(const std::array<Coordinates, 3> &axes, int dimension);

/// The derivative of reference coordinate `axis` by x_d, by Cramer's rule.
double inverse_entry(const std::array<Coordinates, 3> &axes, unsigned axis, int d, int dimension);

/// The area of a face per reference area. Writes its outward normal.
double face_measure(const std::array<Coordinates, 3> &axes, unsigned face, int dimension,
                    Coordinates &normal);
} // namespace residua
