#include "mesh/multilinear_map.h"

#include "mesh/reference_cell.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace residua
{
namespace
{
/// A place on [0,1], measured from the nearer end so that both ends are exact.
struct Place
{
  bool from_end = false;
  double offset = 0;
};

Coordinates interpolate(const Coordinates &start, const Coordinates &end, const Place &place)
{
  const Coordinates &base = place.from_end ? end : start;
  return {base[0] + place.offset * (end[0] - start[0]),
          base[1] + place.offset * (end[1] - start[1]),
          base[2] + place.offset * (end[2] - start[2])};
}

/// Interpolates along the slowest direction of a lexicographic array.
template <std::size_t size>
std::array<Coordinates, size / 2> slice(const std::array<Coordinates, size> &values,
                                        const Place &place)
{
  std::array<Coordinates, size / 2> result;
  for (std::size_t i = 0; i < size / 2; ++i)
    result[i] = interpolate(values[i], values[i + size / 2], place);
  return result;
}

std::array<Coordinates, 4> scaled_edges(const Corners &corners, const unsigned direction,
                                        const double scale)
{
  std::array<Coordinates, 4> edges;
  for (unsigned edge = 0; edge < 4; ++edge)
    for (unsigned i = 0; i < 3; ++i)
      edges[edge][i] = scale * (corners[corner_of_face(2 * direction + 1, edge)][i] -
                                corners[corner_of_face(2 * direction, edge)][i]);
  return edges;
}
} // namespace

void map_multilinear(const Corners &corners, const int dimension, const Cell &cell,
                     const ReferenceGrid &grid, std::vector<MappedPoint> &points)
{
  const auto cells_across = static_cast<double>(std::uint64_t{1} << cell.level);
  const double scale = 1 / cells_across;
  const auto count = [&](const int d) { return d < dimension ? grid[d].size() : 1; };
  const auto place = [&](const int d, const std::size_t i)
  {
    if (d >= dimension)
      return Place{};
    const double from_start = scale * (cell.position[d] + grid[d][i]);
    if (from_start <= 0.5)
      return Place{false, from_start};
    return Place{true, scale * ((cell.position[d] - cells_across) + grid[d][i])};
  };

  const auto edges_0 = scaled_edges(corners, 0, scale);
  const auto edges_1 = scaled_edges(corners, 1, scale);
  const auto edges_2 = scaled_edges(corners, 2, scale);

  points.resize(count(0) * count(1) * count(2));
  auto point = points.begin();
  for (std::size_t k = 0; k < count(2); ++k)
  {
    const Place z = place(2, k);
    const auto plane = slice(corners, z);
    const auto plane_edges_0 = slice(edges_0, z);
    const auto axis_1 = slice(edges_1, z);
    for (std::size_t j = 0; j < count(1); ++j)
    {
      const Place y = place(1, j);
      const auto line = slice(plane, y);
      const Coordinates axis_0 = interpolate(plane_edges_0[0], plane_edges_0[1], y);
      const auto axis_2 = slice(edges_2, y);
      for (std::size_t i = 0; i < count(0); ++i, ++point)
      {
        const Place x = place(0, i);
        point->x = interpolate(line[0], line[1], x);
        point->axes[0] = axis_0;
        point->axes[1] = interpolate(axis_1[0], axis_1[1], x);
        point->axes[2] = interpolate(axis_2[0], axis_2[1], x);
      }
    }
  }
}

bool is_parallelepiped(const Corners &corners)
{
  Coordinates tolerance = {};
  for (const Coordinates &corner : corners)
    for (unsigned i = 0; i < 3; ++i)
      tolerance[i] =
          std::max(tolerance[i], 8 * std::numeric_limits<double>::epsilon() * std::abs(corner[i]));

  for (unsigned direction = 0; direction < 3; ++direction)
  {
    const auto edges = scaled_edges(corners, direction, 1);
    for (const Coordinates &edge : edges)
      for (unsigned i = 0; i < 3; ++i)
        if (std::abs(edge[i] - edges[0][i]) > tolerance[i])
          return false;
  }
  return true;
}

double signed_measure(const std::array<Coordinates, 3> &axes, const int dimension)
{
  const auto &[a, b, c] = axes;
  if (dimension == 1)
    return a[0];
  if (dimension == 2)
    return a[0] * b[1] - a[1] * b[0];
  return c[0] * (a[1] * b[2] - a[2] * b[1]) + c[1] * (a[2] * b[0] - a[0] * b[2]) +
         c[2] * (a[0] * b[1] - a[1] * b[0]);
}
} // namespace residua
