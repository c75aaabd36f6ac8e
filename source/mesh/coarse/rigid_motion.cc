#include "mesh/coarse/rigid_motion.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace residua
{
namespace
{
using Points = std::vector<Coordinates>;
using Frame = std::array<Coordinates, 3>;

Coordinates centre_of(const Points &points)
{
  // Offsets keep the digits of points far from the origin.
  Coordinates sum = {};
  for (const Coordinates &point : points)
    for (unsigned d = 0; d < 3; ++d)
      sum[d] += point[d] - points.front()[d];
  Coordinates centre = points.front();
  for (unsigned d = 0; d < 3; ++d)
    centre[d] += sum[d] / static_cast<double>(points.size());
  return centre;
}

Points arms_from(const Coordinates &centre, Points points)
{
  for (Coordinates &point : points)
    point = difference(point, centre);
  return points;
}

template <typename Measure>
Coordinates greatest(const Points &arms, const Measure &measure)
{
  return *std::max_element(arms.begin(), arms.end(),
                           [&](const Coordinates &a, const Coordinates &b)
                           { return measure(a) < measure(b); });
}

Points as_long_as(const Coordinates &model, const Points &arms, const double tolerance)
{
  Points found;
  std::copy_if(arms.begin(), arms.end(), std::back_inserter(found),
               [&](const Coordinates &arm)
               { return std::abs(length(arm) - length(model)) <= tolerance; });
  return found;
}

/// Orthonormal and right-handed.
Frame frame_of(const Coordinates &first, const Coordinates &second)
{
  const Coordinates along = unit(first);
  const Coordinates normal = unit(cross(first, second));
  return {along, cross(normal, along), normal};
}

Frame rotation_between(const Frame &from, const Frame &to)
{
  Frame rotation = {};
  for (unsigned axis = 0; axis < 3; ++axis)
    for (unsigned i = 0; i < 3; ++i)
      for (unsigned j = 0; j < 3; ++j)
        rotation[i][j] += to[axis][i] * from[axis][j];
  return rotation;
}

/// Grows with the angle, and a little with the shift along the axis.
double oddness(const RigidMotion &motion, const double radius)
{
  const Frame &rotation = motion.rotation;
  const double trace = rotation[0][0] + rotation[1][1] + rotation[2][2];
  const Coordinates shift = difference(motion.to, motion.from);
  // R + R^T - (trace - 1) I is a multiple of the projection onto the axis.
  Coordinates screw = {};
  for (unsigned i = 0; i < 3; ++i)
    for (unsigned j = 0; j < 3; ++j)
      screw[i] += (rotation[i][j] + rotation[j][i] - (i == j ? trace - 1 : 0)) * shift[j];
  return -trace + 1e-3 * length(screw) / (length(shift) + radius);
}
} // namespace

double distance(const Coordinates &a, const Coordinates &b)
{
  return length(difference(a, b));
}

Coordinates RigidMotion::operator()(const Coordinates &point) const
{
  const Coordinates arm = difference(point, from);
  return {to[0] + dot(rotation[0], arm), to[1] + dot(rotation[1], arm),
          to[2] + dot(rotation[2], arm)};
}

RigidMotion likely_translation(const Points &from, const Points &to)
{
  return {centre_of(from), centre_of(to)};
}

std::vector<RigidMotion> likely_rotations(const Points &from, const Points &to, const int dimension,
                                          const double tolerance)
{
  if (dimension == 1)
    return {};
  RigidMotion motion = likely_translation(from, to);
  const Points arms = arms_from(motion.from, from);
  const Points images = arms_from(motion.to, to);

  // Two long arms fix a rotation well. In 2D the second is the axis.
  const Coordinates first = greatest(arms, length);
  const auto width = [&](const Coordinates &arm) { return length(cross(first, arm)); };
  const Coordinates second =
      dimension == 2 ? Coordinates{0, 0, length(first)} : greatest(arms, width);
  const Points second_images =
      dimension == 2 ? Points{second} : as_long_as(second, images, tolerance);

  std::vector<RigidMotion> motions;
  for (const Coordinates &a : as_long_as(first, images, tolerance))
    for (const Coordinates &b : second_images)
      if (std::abs(distance(a, b) - distance(first, second)) <= tolerance &&
          length(cross(a, b)) > width(second) / 2)
      {
        motion.rotation = rotation_between(frame_of(first, second), frame_of(a, b));
        motions.push_back(motion);
      }
  std::sort(motions.begin(), motions.end(),
            [radius = length(first)](const RigidMotion &a, const RigidMotion &b)
            { return oddness(a, radius) < oddness(b, radius); });
  return motions;
}
} // namespace residua
