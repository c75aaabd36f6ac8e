#pragma once

#include "mesh/coarse/box_tree.h"
#include "mesh/coarse/coarse_mesh.h"

#include <functional>
#include <optional>

namespace residua
{
/// A point in the straight coordinates of a coarse cell.
struct PointInTree
{
  std::uint32_t tree = 0;
  Coordinates y = {};
};

/// Finds the coarse cells of many points. It is quickest if they come cell by cell.
class TreeSearch
{
public:
  /// The mesh must outlive it.
  explicit TreeSearch(const CoarseMesh &mesh);

  /// Empty for a point outside.
  std::optional<PointInTree> holder(const Coordinates &x) const;

  /// The nearest point of the cells that `accepts` takes. Empty if all are beyond `reach`.
  std::optional<PointInTree> nearest(const Coordinates &x, double reach,
                                     const std::function<bool(std::uint32_t)> &accepts) const;

  Coordinates position(const PointInTree &point) const;

  /// The length of a cell along its longest edge.
  double width(std::uint32_t tree) const;

private:
  std::optional<PointInTree> within(const PointInTree &guess, const Coordinates &x) const;

  const CoarseMesh &mesh;
  BoxTree boxes;
  /// The last point in each of the last holders, the latest first. The points of a pack alternate
  /// between its cells.
  mutable std::array<PointInTree, 8> recent = {};
};
} // namespace residua
