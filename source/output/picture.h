#pragma once

#include "space/space.h"

#include <residua/formula.h>

namespace residua
{
/// A function and its mesh as the report draws them; in 3D, their cut with a plane.
struct Picture
{
  static constexpr std::size_t most_bytes = 1'500'000;

  /// All ranks call this. `fields` are formulas of the components. To fit, orders are lowered, and
  /// then the smallest cells are merged into squares.
  Picture(const Space &space, const Vector &u, const Formula &fields);

  /// Of the plane.
  double height = 0.;
  /// The least and the greatest finite value of each field.
  std::vector<std::array<double, 2>> ranges;
  /// On rank 0, each Patch: its four bytes, its points, and its values in 65,534ths of their range
  /// as 16-bit numbers. 65,535 stands for a value that is not finite.
  std::vector<char> bytes;
};
} // namespace residua
