#include "mesh/coarse/multilinear_map.h"

#include "mesh/reference_cell.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace residua
{
namespace
{
/// Coordinates and a spare lane, to fill one SIMD register.
using Vector = double __attribute__((vector_size(4 * sizeof(double))));

template <std::size_t size>
using Vectors = std::array<Vector, size>;

/// A place on [0,1], measured from the nearer end so that both ends are exact.
struct Place
{
  bool from_end = false;
  double offset = 0;
};

/// Interpolates along the slowest direction of a lexicographic array.
template <std::size_t size>
Vectors<size / 2> slice(const Vectors<size> &values, const Place &place)
{
  Vectors<size / 2> result;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < size / 2; ++i)
  {
    const Vector start = values[i];
    const Vector end = values[i + size / 2];
    result[i] = (place.from_end ? end : start) + place.offset * (end - start);
  }
  return result;
}

Vectors<8> vectors_of(const Corners &corners)
{
  Vectors<8> vectors;
  for (unsigned i = 0; i < corners.size(); ++i)
    vectors[i] = Vector{corners[i][0], corners[i][1], corners[i][2], 0};
  return vectors;
}

void store(const Vectors<1> &point, Coordinates &target)
{
  target[0] = point[0][0];
  target[1] = point[0][1];
  target[2] = point[0][2];
}

Vectors<4> scaled_edges(const Vectors<8> &corners, const unsigned direction, const double scale)
{
  Vectors<4> edges;
#pragma GCC unroll 4
  for (unsigned edge = 0; edge < 4; ++edge)
    edges[edge] = scale * (corners[corner_of_face(2 * direction + 1, edge)] -
                           corners[corner_of_face(2 * direction, edge)]);
  return edges;
}
} // namespace

[[gnu::flatten]] void map_multilinear(const Corners &corners, const int dimension, const Cell &cell,
                                      const ReferenceGrid &grid, std::vector<MappedPoint> &points)
{
  const Coordinates scale = {1 / cell.cells_across(0), 1 / cell.cells_across(1),
                             1 / cell.cells_across(2)};
  const auto count = [&](const int d) { return d < dimension ? grid[d].size() : 1; };
  const auto place = [&](const int d, const std::size_t i)
  {
    if (d >= dimension)
      return Place{};
    const auto position = static_cast<double>(cell.position[d]);
    const double from_start = scale[d] * (position + grid[d][i]);
    if (from_start <= 0.5)
      return Place{false, from_start};
    return Place{true, scale[d] * ((position - cell.cells_across(d)) + grid[d][i])};
  };

  const Vectors<8> volume = vectors_of(corners);
  const Vectors<4> edges_0 = scaled_edges(volume, 0, scale[0]);
  const Vectors<4> edges_1 = scaled_edges(volume, 1, scale[1]);
  const Vectors<4> edges_2 = scaled_edges(volume, 2, scale[2]);

  points.resize(count(0) * count(1) * count(2));
  auto point = points.begin();
  for (std::size_t k = 0; k < count(2); ++k)
  {
    const Place z = place(2, k);
    const Vectors<4> plane = slice(volume, z);
    const Vectors<2> plane_edges_0 = slice(edges_0, z);
    const Vectors<2> axis_1 = slice(edges_1, z);
    for (std::size_t j = 0; j < count(1); ++j)
    {
      const Place y = place(1, j);
      const Vectors<2> line = slice(plane, y);
      const Vectors<1> axis_0 = slice(plane_edges_0, y);
      const Vectors<2> axis_2 = slice(edges_2, y);
      for (std::size_t i = 0; i < count(0); ++i, ++point)
      {
        const Place x = place(0, i);
        store(slice(line, x), point->x);
        store(axis_0, point->axes[0]);
        store(slice(axis_1, x), point->axes[1]);
        store(slice(axis_2, x), point->axes[2]);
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
    const Vectors<4> edges = scaled_edges(vectors_of(corners), direction, 1);
    for (const Vector &edge : edges)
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

double inverse_entry(const std::array<Coordinates, 3> &axes, const unsigned axis, const int d,
                     const int dimension)
{
  std::array<Coordinates, 3> replaced = axes;
  replaced[axis] = {};
  replaced[axis][d] = 1;
  return signed_measure(replaced, dimension) / signed_measure(axes, dimension);
}

double face_measure(const std::array<Coordinates, 3> &axes, const unsigned face,
                    const int dimension, Coordinates &normal)
{
  for (int j = 0; j < dimension; ++j)
    normal[j] = inverse_entry(axes, face / 2, j, dimension);
  const double length = std::hypot(normal[0], normal[1], normal[2]);
  for (double &entry : normal)
    entry /= face % 2 == 1 ? length : -length;
  return std::abs(signed_measure(axes, dimension)) * length;
}
} // namespace residua
