#pragma once

#include "mesh/coarse/multilinear_map.h"
#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <limits>

namespace residua
{
/// Orthonormal directions.
using BoxAxes = std::array<Coordinates, 3>;

/// A bounding box with axes of its own, so that it stays tight around what is thin and slanted.
struct OrientedBox
{
  BoxAxes axes = {};
  Coordinates centre = {};
  /// Half the length along each axis.
  Coordinates reach = {};

  /// Half the length of its shadow on a line of that direction.
  double reach_along(const Coordinates &direction) const
  {
    return reach[0] * std::abs(dot(axes[0], direction)) +
           reach[1] * std::abs(dot(axes[1], direction)) +
           reach[2] * std::abs(dot(axes[2], direction));
  }

  /// False if an axis of either box separates them.
  bool may_meet(const OrientedBox &other) const
  {
    const Coordinates apart = difference(other.centre, centre);
    for (unsigned d = 0; d < 3; ++d)
      if (std::abs(dot(apart, axes[d])) > reach[d] + other.reach_along(axes[d]) ||
          std::abs(dot(apart, other.axes[d])) > other.reach[d] + reach_along(other.axes[d]))
        return false;
    return true;
  }
};

/// Finds the least box with given axes around points and boxes.
class Enclosure
{
public:
  /// Offsets from a point `nearby` keep their digits far from the origin.
  Enclosure(const BoxAxes &axes_, const Coordinates &nearby_)
    : axes(axes_)
    , nearby(nearby_)
  {
    lower.fill(std::numeric_limits<double>::max());
    upper.fill(std::numeric_limits<double>::lowest());
  }

  void add(const Coordinates &point, const Coordinates &reach = {})
  {
    const Coordinates offset = difference(point, nearby);
    for (unsigned d = 0; d < 3; ++d)
    {
      lower[d] = std::min(lower[d], dot(offset, axes[d]) - reach[d]);
      upper[d] = std::max(upper[d], dot(offset, axes[d]) + reach[d]);
    }
  }

  void add(const OrientedBox &box)
  {
    add(box.centre, {box.reach_along(axes[0]), box.reach_along(axes[1]), box.reach_along(axes[2])});
  }

  /// Wider by `margin` on every side, and by round-off.
  OrientedBox box(const double margin = 0.) const;

private:
  BoxAxes axes;
  Coordinates nearby;
  Coordinates lower = {};
  Coordinates upper = {};
};

/// The first follows the longest edge of a cell, and the second the edge that leaves it farthest.
BoxAxes axes_along_edges(const Corners &corners, int dimension);

/// How far round-off may move a point of a mesh.
inline double round_off_at(const Coordinates &point)
{
  return 8 * std::numeric_limits<double>::epsilon() *
         (std::abs(point[0]) + std::abs(point[1]) + std::abs(point[2]));
}
} // namespace residua
