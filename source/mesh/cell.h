#pragma once

#include "mesh/reference_cell.h"

#include <algorithm>
#include <cstdint>

namespace residua
{
/// A set of a cell's reference directions: bit d stands for direction d.
using Directions = std::uint8_t;

constexpr Directions all_directions(const int dimension)
{
  return corners_per_cell(dimension) - 1;
}

constexpr bool has_direction(const Directions directions, const unsigned d)
{
  return (directions >> d & 1U) != 0;
}

/// How many parts a box falls into if those are halved.
constexpr unsigned parts_of(const Directions halved)
{
  return 1U << (halved % 2 + halved / 2 % 2 + halved / 4);
}

/// How often each direction of a coarse cell was halved; 0 beyond the dimension.
using Levels = std::array<std::uint8_t, 3>;

/// A cell of the adaptive mesh: the box 2^-levels (position + [0,1]^d) in the reference coordinates
/// of coarse cell `tree`, or one of the simplices of that box (see simplex.h).
struct Cell
{
  std::uint32_t tree = 0;
  Levels levels = {};
  std::array<std::uint64_t, 3> position = {};
  bool is_simplex = false;
  /// The coarse cell's axis for each of its own. A box has them in order.
  std::array<std::uint8_t, 3> path = {0, 1, 2};

  /// That of its finest direction.
  unsigned level() const { return std::max({levels[0], levels[1], levels[2]}); }

  /// How many cells as wide as this one span the coarse cell in direction d.
  double cells_across(const unsigned d) const
  {
    return static_cast<double>(std::uint64_t{1} << levels[d]);
  }

  /// Twice as wide in those of the directions that have been halved. A simplex takes all.
  Cell parent(const Directions merged = all_directions(3)) const
  {
    Cell result = *this;
    for (unsigned d = 0; d < 3; ++d)
      if (has_direction(merged, d) && levels[d] > 0)
      {
        --result.levels[d];
        result.position[d] /= 2;
      }
    auto *next = result.path.begin();
    for (const unsigned half : {1, 0})
      for (const std::uint8_t axis : path)
        if (is_simplex && position[axis] % 2 == half)
          *next++ = axis;
    return result;
  }

  /// Bit k of the number says whether the part lies in the upper half along its own axis k, if that
  /// is halved. A simplex takes all directions.
  Cell part(const unsigned number, const Directions halved) const
  {
    Cell result = *this;
    std::array<unsigned, 2> next = {number % 2 + number / 2 % 2 + number / 4, 0};
    for (unsigned k = 0; k < 3; ++k)
      if (has_direction(halved, k))
      {
        const unsigned half = number >> k & 1U;
        if (is_simplex)
          result.path[k] = path[next[half]++];
        ++result.levels[k];
        result.position[result.path[k]] = 2 * position[result.path[k]] + half;
      }
    return result;
  }

  Cell child(const unsigned number, const int dimension) const
  {
    return part(number, all_directions(dimension));
  }

  /// Which child of its parent it is; or for a box, its ancestor that many generations back.
  unsigned child_number(const unsigned generations = 0) const
  {
    return (position[path[0]] >> generations) % 2 + (position[path[1]] >> generations) % 2 * 2 +
           (position[path[2]] >> generations) % 2 * 4;
  }

  /// The directions in which it has been halved more often than another cell.
  Directions finer_than(const Cell &other) const
  {
    return (levels[0] > other.levels[0] ? 1 : 0) + (levels[1] > other.levels[1] ? 2 : 0) +
           (levels[2] > other.levels[2] ? 4 : 0);
  }

  /// The directions that have been halved less often than that.
  Directions below(const int level, const int dimension) const
  {
    return all_directions(dimension) & ((levels[0] < level ? 1 : 0) + (levels[1] < level ? 2 : 0) +
                                        (levels[2] < level ? 4 : 0));
  }

  bool operator==(const Cell &other) const
  {
    return position == other.position && tree == other.tree && levels == other.levels &&
           path == other.path;
  }
};

/// How the coordinates (a, b) of a face become the coordinates (s, t) of a cell along that face,
/// which are the cell's other reference directions in rising order: first swap, then flip.
struct Orientation
{
  bool swap = false;             ///< (s, t) = (b, a); only in 3D.
  std::array<bool, 2> flip = {}; ///< s becomes 1 - s; t becomes 1 - t.
};

struct FaceSide
{
  unsigned cell = 0;
  /// 2 d for the side where reference coordinate d is 0, and 2 d + 1 where it is 1.
  unsigned face = 0;
  Orientation orientation;

  /// The cell's directions across the face, along a, and along b.
  std::array<unsigned, 3> directions() const
  {
    const std::array<unsigned, 2> along = directions_along(face);
    return {face / 2, along[orientation.swap ? 1 : 0], along[orientation.swap ? 0 : 1]};
  }
};

/// A whole face of the inner cell, with coordinates (a, b) in [0,1]^(d-1).
struct Face
{
  enum class Kind
  {
    conforming,
    /// The outer cell is twice as wide along a, and perhaps along b. Its orientation applies to
    /// (a/2, b) or (a/2, b/2): the face's origin is a corner that both cells share.
    hanging,
    boundary
  };

  Kind kind = Kind::conforming;
  FaceSide inner;
  FaceSide outer;        ///< Unused on the boundary.
  unsigned boundary = 0; ///< An index into CoarseMesh::boundaries().
  unsigned contact = 0;  ///< That of the CoarseFace on which it lies.
  unsigned halvings = 0; ///< Along how many of a and b the outer cell is wider.
};
} // namespace residua
