#include "mesh/coarse_cell.h"

#include "mesh/curved_map.h"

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

void CoarseCell::map(const std::vector<Coordinates> &positions, const int dimension,
                     const Cell &part, const ReferenceGrid &grid,
                     std::vector<MappedPoint> &points) const
{
  if (order > 1)
    map_curved(curve, order, dimension, part, grid, points);
  else
    map_multilinear(corners(positions, dimension), dimension, part, grid, points);
}

void CoarseCell::reverse_axis(const unsigned direction)
{
  const std::size_t n = order + 1;
  const std::size_t stride = std::array<std::size_t, 3>{1, n, n * n}[direction];
  for (std::size_t i = 0; i < curve.size(); ++i)
    if (const std::size_t k = i / stride % n; 2 * k + 1 < n)
      std::swap(curve[i], curve[i + (n - 1 - 2 * k) * stride]);
  for (unsigned edge = 0; edge < 4; ++edge)
    std::swap(nodes[corner_of_face(2 * direction, edge)],
              nodes[corner_of_face(2 * direction + 1, edge)]);
}

void CoarseCell::swap_first_two_axes()
{
  const std::size_t n = order + 1;
  for (std::size_t layer = 0; layer < curve.size(); layer += n * n)
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t i = 0; i < j; ++i)
        std::swap(curve[layer + j * n + i], curve[layer + i * n + j]);
  std::swap(nodes[1], nodes[2]);
  std::swap(nodes[5], nodes[6]);
}
} // namespace residua
