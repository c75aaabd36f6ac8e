#include "mesh/coarse/rigid_motion.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace residua
{
namespace
{
using Arm = dealii::Tensor<1, 3>;
using Matrix = dealii::Tensor<2, 3>;

Arm tensor_of(const Coordinates &point)
{
  return Arm({point[0], point[1], point[2]});
}

std::vector<Arm> arms_from(const Arm &centre, const std::vector<Coordinates> &points)
{
  std::vector<Arm> arms;
  arms.reserve(points.size());
  for (const Coordinates &point : points)
    arms.push_back(tensor_of(point) - centre);
  return arms;
}

Arm centre_of(const std::vector<Coordinates> &points)
{
  // Offsets keep the digits of points far from the origin.
  const Arm first = tensor_of(points.front());
  Arm sum;
  for (const Arm &arm : arms_from(first, points))
    sum += arm;
  return first + sum / static_cast<double>(points.size());
}

template <typename Measure>
Arm greatest(const std::vector<Arm> &arms, const Measure &measure)
{
  return *std::max_element(arms.begin(), arms.end(),
                           [&](const Arm &a, const Arm &b) { return measure(a) < measure(b); });
}

std::vector<Arm> as_long_as(const Arm &model, const std::vector<Arm> &arms, const double tolerance)
{
  std::vector<Arm> found;
  std::copy_if(arms.begin(), arms.end(), std::back_inserter(found),
               [&](const Arm &arm) { return std::abs(arm.norm() - model.norm()) <= tolerance; });
  return found;
}

/// Its rows are orthonormal and right-handed.
Matrix axes_of(const Arm &first, const Arm &second)
{
  const Arm normal = cross_product_3d(first, second);
  Matrix axes;
  axes[0] = first / first.norm();
  axes[2] = normal / normal.norm();
  axes[1] = cross_product_3d(axes[2], axes[0]);
  return axes;
}

/// Grows with the angle, and a little with the shift along the axis.
double oddness(const RigidMotion &motion, const double radius)
{
  const Matrix &rotation = motion.rotation;
  const Arm shift = motion.to - motion.from;
  // R + R^T - (trace - 1) I is a multiple of the projection onto the axis.
  const Arm screw = (rotation + transpose(rotation)) * shift - (trace(rotation) - 1.) * shift;
  return -trace(rotation) + 1e-3 * screw.norm() / (shift.norm() + radius);
}
} // namespace

Coordinates RigidMotion::operator()(const Coordinates &point) const
{
  const Arm image = to + rotation * (tensor_of(point) - from);
  return {image[0], image[1], image[2]};
}

RigidMotion likely_translation(const std::vector<Coordinates> &from,
                               const std::vector<Coordinates> &to)
{
  return {centre_of(from), centre_of(to)};
}

std::vector<RigidMotion> likely_rotations(const std::vector<Coordinates> &from,
                                          const std::vector<Coordinates> &to, const int dimension,
                                          const double tolerance)
{
  if (dimension == 1)
    return {};
  RigidMotion motion = likely_translation(from, to);
  const std::vector<Arm> arms = arms_from(motion.from, from);
  const std::vector<Arm> images = arms_from(motion.to, to);

  // Two long arms fix a rotation well. In 2D the second is the axis.
  const Arm first = greatest(arms, [](const Arm &arm) { return arm.norm(); });
  const auto width = [&](const Arm &arm) { return cross_product_3d(first, arm).norm(); };
  const Arm second = dimension == 2 ? Arm({0., 0., first.norm()}) : greatest(arms, width);
  const std::vector<Arm> second_images =
      dimension == 2 ? std::vector<Arm>{second} : as_long_as(second, images, tolerance);

  std::vector<RigidMotion> motions;
  for (const Arm &a : as_long_as(first, images, tolerance))
    for (const Arm &b : second_images)
      if (std::abs((a - b).norm() - (first - second).norm()) <= tolerance &&
          cross_product_3d(a, b).norm() > width(second) / 2)
      {
        motion.rotation = transpose(axes_of(a, b)) * axes_of(first, second);
        motions.push_back(motion);
      }
  std::sort(motions.begin(), motions.end(),
            [radius = first.norm()](const RigidMotion &a, const RigidMotion &b)
            { return oddness(a, radius) < oddness(b, radius); });
  return motions;
}
} // namespace residua
