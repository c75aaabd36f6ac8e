#pragma once

#include "mesh/multilinear_map.h"
#include "mesh/reference_cell.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace residua
{
/// Node numbers in lexicographic order. Entries beyond the 2^d corners are unused.
using CornerNodes = std::array<std::uint32_t, 8>;

/// A cell of the coarse mesh.
struct CoarseCell
{
  CornerNodes nodes = {};
  /// The cell's number in its file, for messages.
  std::size_t label = 0;

  Corners corners(const std::vector<Coordinates> &positions, int dimension) const;

  /// Each of these two changes the sign of the Jacobian determinant.
  void reverse_axis(unsigned direction);
  void swap_first_two_axes();
};
} // namespace residua
