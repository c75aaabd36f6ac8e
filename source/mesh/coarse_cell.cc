#include "mesh/coarse_cell.h"

#include <utility>

namespace residua
{
Corners CoarseCell::corners(const std::vector<Coordinates> &positions, const int dimension) const
{
  Corners result;
  for (unsigned corner = 0; corner < result.size(); ++corner)
    result[corner] = positions[nodes[corner & (corners_per_cell(dimension) - 1)]];
  return result;
}

void CoarseCell::reverse_axis(const unsigned direction)
{
  for (unsigned edge = 0; edge < 4; ++edge)
    std::swap(nodes[corner_of_face(2 * direction, edge)],
              nodes[corner_of_face(2 * direction + 1, edge)]);
}

void CoarseCell::swap_first_two_axes()
{
  std::swap(nodes[1], nodes[2]);
  std::swap(nodes[5], nodes[6]);
}
} // namespace residua
