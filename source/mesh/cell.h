#pragma once

#include <array>
#include <cstdint>

namespace residua
{
/// A cell of the adaptive mesh: the box 2^-level (position + [0,1]^d) in the reference coordinates
/// of coarse cell `tree`, or one of the simplices of that box (see simplex.h).
struct Cell
{
  std::uint32_t tree = 0;
  std::uint32_t level = 0;
  std::array<std::uint32_t, 3> position = {};
  bool is_simplex = false;
  /// The coarse cell's axis for each of its own. A box has them in order.
  std::array<std::uint8_t, 3> path = {0, 1, 2};

  Cell parent() const
  {
    Cell result = {
        tree, level - 1, {position[0] / 2, position[1] / 2, position[2] / 2}, is_simplex};
    auto *next = result.path.begin();
    for (const unsigned half : {1, 0})
      for (const std::uint8_t axis : path)
        if (is_simplex && position[axis] % 2 == half)
          *next++ = axis;
    return result;
  }

  /// Bit k of the number says whether the child lies in the upper half along its own axis k.
  Cell child(const unsigned number, const int dimension) const
  {
    Cell result = {tree, level + 1, position, is_simplex};
    std::array<unsigned, 2> next = {number % 2 + number / 2 % 2 + number / 4, 0};
    for (int k = 0; k < dimension; ++k)
    {
      const unsigned half = number >> k & 1U;
      if (is_simplex)
        result.path[k] = path[next[half]++];
      result.position[result.path[k]] = 2 * position[result.path[k]] + half;
    }
    return result;
  }

  /// Which child of its parent it is; or for a box, its ancestor that many generations back.
  unsigned child_number(const unsigned generations = 0) const
  {
    return (position[path[0]] >> generations) % 2 + (position[path[1]] >> generations) % 2 * 2 +
           (position[path[2]] >> generations) % 2 * 4;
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
};

/// A whole face of the inner cell, with coordinates (a, b) in [0,1]^(d-1).
struct Face
{
  enum class Kind
  {
    conforming,
    /// The outer cell is one level coarser. Its orientation applies to (a/2, b/2): the face's
    /// origin is the corner that both cells share.
    hanging,
    boundary
  };

  Kind kind = Kind::conforming;
  FaceSide inner;
  FaceSide outer;        ///< Unused on the boundary.
  unsigned boundary = 0; ///< An index into CoarseMesh::boundaries().
  unsigned contact = 0;  ///< That of the CoarseFace on which it lies.
};
} // namespace residua
