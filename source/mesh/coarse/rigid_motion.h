#pragma once

#include "mesh/coarse/vectors.h"

#include <array>
#include <vector>

namespace residua
{
double distance(const Coordinates &a, const Coordinates &b);

/// Turns about `from`, and moves that point to `to`.
struct RigidMotion
{
  Coordinates from = {};
  Coordinates to = {};
  /// The rows of the matrix.
  std::array<Coordinates, 3> rotation = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Coordinates operator()(const Coordinates &point) const;
};

/// The only translation that can take the points `from` to the points `to`, in any order.
RigidMotion likely_translation(const std::vector<Coordinates> &from,
                               const std::vector<Coordinates> &to);

/// The motions that take the centre and the outermost points of `from` to such points of `to`,
/// within `tolerance`. Those that turn least come first; of these, those that screw least.
std::vector<RigidMotion> likely_rotations(const std::vector<Coordinates> &from,
                                          const std::vector<Coordinates> &to, int dimension,
                                          double tolerance);
} // namespace residua
