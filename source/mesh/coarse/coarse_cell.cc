#include "mesh/coarse/coarse_cell.h"

#include "mesh/coarse/curved_map.h"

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

/// Of a simplex, at the straight coordinates y.
Coordinates CoarseCell::point_at(const std::vector<Coordinates> &positions, const int dimension,
                                 const Coordinates &y) const
{
  if (order > 1)
  {
    static std::vector<MappedPoint> mapped;
    const Coordinates xi = to_reference({0, {}, {}, true}, y);
    map_curved(curve, order, dimension, Cell{}, {{{xi[0]}, {xi[1]}, {xi[2]}}}, mapped);
    return mapped[0].x;
  }
  // Differences from the nearest vertex keep a coordinate exact where it is constant.
  const std::array<double, 4> weights = barycentric(y, 1.);
  const Coordinates &base = positions[nodes[corner_at(
      std::max_element(weights.begin(), weights.end()) - weights.begin())]];
  Coordinates x = base;
  for (int vertex = 0; vertex <= dimension; ++vertex)
    for (int j = 0; j < dimension; ++j)
      x[j] += weights[vertex] * (positions[nodes[corner_at(vertex)]][j] - base[j]);
  return x;
}

std::vector<Coordinates> CoarseCell::curve_of_part(const std::vector<Coordinates> &positions,
                                                   const int dimension, const Cell &part) const
{
  std::vector<Coordinates> own;
  const std::vector<double> &line = curve_points(order);
  own.reserve(line.size() * line.size() * (dimension == 3 ? line.size() : 1));
  for (int k = 0; k <= (dimension == 3 ? order : 0); ++k)
    for (const double second : line)
      for (const double first : line)
        own.push_back(point_at(positions, dimension,
                               to_tree(part, to_straight(part, {first, second, line[k]}))));
  return own;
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
