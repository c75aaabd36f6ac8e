#pragma once

#include <deal.II/base/symmetric_tensor.h>
#include <residua/mesh.h>

#include <vector>

namespace residua
{
/// Turns about `from`, and moves that point to `to`.
struct RigidMotion
{
  dealii::Tensor<1, 3> from;
  dealii::Tensor<1, 3> to;
  dealii::Tensor<2, 3> rotation = dealii::unit_symmetric_tensor<3>();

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
