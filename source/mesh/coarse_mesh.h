#pragma once

#include "mesh/cell.h"

#include <residua/mesh.h>

#include <vector>

namespace residua
{
/// The position of a reference point, and the derivative along each of the cell's reference axes.
struct MappedPoint
{
  Coordinates x = {};
  std::array<Coordinates, 3> axes = {};
};

/// The reference points of a tensor grid, by direction. Directions beyond the dimension are unused.
using ReferenceGrid = std::array<std::vector<double>, 3>;

/// A checked mesh description. It holds the geometry of every cell that refinement can make.
class CoarseMesh
{
public:
  /// Throws InputError, naming `origin`, if the description is not a valid mesh of `dimension`.
  CoarseMesh(MeshDescription description, int dimension, const Location &origin);

  int dimension() const;
  std::size_t size() const;

  /// The boundaries that have faces. Faces without a name belong to `untagged`.
  const std::vector<MeshDescription::Group> &boundaries() const;

  /// The diagonal of the bounding box.
  double diameter() const;

  /// Whether the map of a coarse cell is affine, to round-off.
  bool is_affine(std::uint32_t tree) const;

  /// Maps the grid, whose first direction runs fastest. The determinant of `axes` is positive.
  void map(const Cell &cell, const ReferenceGrid &grid, std::vector<MappedPoint> &points) const;
};
} // namespace residua
