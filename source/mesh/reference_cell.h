#pragma once

#include <array>

namespace residua
{
/// Bit d of a corner's number is its reference coordinate d.
constexpr unsigned corners_per_cell(const int dimension)
{
  return 1U << dimension;
}

constexpr unsigned corners_per_face(const int dimension)
{
  return corners_per_cell(dimension) / 2;
}

constexpr unsigned faces_per_cell(const int dimension)
{
  return 2 * static_cast<unsigned>(dimension);
}

/// The reference directions along a face, in rising order.
constexpr std::array<unsigned, 2> directions_along(const unsigned face)
{
  return {face < 2 ? 1U : 0U, face < 4 ? 2U : 1U};
}

/// The cell's number for a corner of one of its faces.
constexpr unsigned corner_of_face(const unsigned face, const unsigned corner)
{
  const std::array<unsigned, 2> along = directions_along(face);
  return (face % 2) << (face / 2) | (corner % 2) << along[0] | (corner / 2) << along[1];
}
} // namespace residua
