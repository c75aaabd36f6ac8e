#pragma once

#include "mesh/coarse/coarse_mesh.h"

namespace residua
{
/// A point whose straight coordinates in a coarse cell are whole multiples of some fraction.
struct TreePoint
{
  using Index = std::array<std::uint64_t, 3>;

  std::uint32_t tree = 0;
  /// Tells apart points that count in different fractions, or mean different things.
  std::uint32_t tag = 0;
  Index y = {};

  /// The point `index` / `parts` of a cell. It counts in parts << level.
  static TreePoint in(const Cell &cell, const Index &index, std::uint64_t parts, std::uint32_t tag);

  friend bool operator==(const TreePoint &a, const TreePoint &b)
  {
    return a.tree == b.tree && a.tag == b.tag && a.y == b.y;
  }

  struct Hash
  {
    std::size_t operator()(const TreePoint &point) const;
  };
};

/// Gives a point the same name from every coarse cell that holds it, also across periodic seams.
class PointNames
{
public:
  explicit PointNames(const CoarseMesh &coarse);

  /// For a point that counts in 1 / `whole`.
  TreePoint of(const TreePoint &point, std::uint64_t whole) const;

  /// For the vertex or midpoint `halves` / 2 of a cell, whatever its level.
  TreePoint of_vertex(const Cell &cell, const TreePoint::Index &halves) const;

  bool lies_on(const TreePoint &point, std::uint64_t whole, unsigned face) const;

private:
  /// The same point in the cell behind a face.
  TreePoint across(const TreePoint &point, std::uint64_t whole, unsigned face) const;

  const CoarseMesh &coarse;
  /// For each corner of each coarse cell, the first that coincides with it.
  std::vector<std::uint32_t> first_corners;
  mutable std::vector<TreePoint> images;
};
} // namespace residua
