#pragma once

#include "mesh/coarse/vectors.h"

#include <optional>

namespace residua
{
/// A flat part of a face: a point, a segment or a triangle.
struct Facet
{
  /// As many are used as the mesh has dimensions.
  std::array<Coordinates, 3> corners = {};
  /// Of length 1, out of the mesh.
  Coordinates normal = {};
  int dimension = 0;

  Coordinates centre() const;

  /// Above its plane.
  double height_of(const Coordinates &point) const
  {
    return dot(difference(point, corners[0]), normal);
  }

  /// Whether the point lies straight above or below it.
  bool covers(const Coordinates &point) const;

  double distance_to(const Coordinates &point) const;
};

/// The middle of the place where two facets cut, if each reaches more than `depth` through the
/// other's plane.
std::optional<Coordinates> crossing(const Facet &a, const Facet &b, double depth);
} // namespace residua
