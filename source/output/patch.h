#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace residua
{
/// A piece of a picture: an interval in 1D, else a quadrilateral. Its shape and its values are
/// polynomials, given at even points in lexicographic order.
struct Patch
{
  /// Of its cell.
  std::uint8_t degree = 0;
  std::uint8_t value_order = 1;
  std::uint8_t shape_order = 1;
  /// Bit 2 d + e says whether the side where coordinate d is e belongs to the cell's outline.
  std::uint8_t outline = 15;
  std::vector<std::array<float, 2>> points;
  /// [field][point]
  std::vector<double> values;
};
} // namespace residua
