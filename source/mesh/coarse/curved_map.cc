#include "mesh/coarse/curved_map.h"

#include <cmath>

namespace residua
{
namespace
{
/// The value and the slope of each Lagrange polynomial at each point: [point][polynomial].
using Table = std::vector<std::array<double, 2>>;

void tabulate(const int order, const std::vector<double> &points, const double start,
              const double length, Table &table)
{
  const std::vector<double> &nodes = curve_points(order);
  const std::size_t n = nodes.size();
  std::array<double, highest_geometry_order + 1> scales = {};
  for (std::size_t j = 0; j < n; ++j)
  {
    scales[j] = 1.;
    for (std::size_t k = 0; k < n; ++k)
      scales[j] *= k != j ? nodes[j] - nodes[k] : 1.;
  }

  // A polynomial is the product of the factors before its node and of those after it.
  const auto times = [](const std::array<double, 2> &a, const double factor) {
    return std::array{a[0] * factor, a[1] * factor + a[0]};
  };
  table.resize(n * points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const double x = start + length * points[i];
    std::array<double, 2> *row = &table[i * n];
    row[0] = {1., 0.};
    for (std::size_t j = 1; j < n; ++j)
      row[j] = times(row[j - 1], x - nodes[j - 1]);
    std::array<double, 2> after = {1., 0.};
    for (std::size_t j = n; j-- > 0; after = times(after, x - nodes[j]))
      row[j] = {row[j][0] * after[0] / scales[j],
                length * (row[j][1] * after[0] + row[j][0] * after[1]) / scales[j]};
  }
}

/// Sums one line of n points along direction d. Differences from the nearest keep constants exact.
template <int d>
MappedPoint contract(const MappedPoint *line, const std::size_t stride, const std::size_t n,
                     const std::array<double, 2> *row)
{
  std::size_t nearest = 0;
  for (std::size_t k = 1; k < n; ++k)
    if (row[k][0] > row[nearest][0])
      nearest = k;
  const MappedPoint &base = line[nearest * stride];
  MappedPoint sum = base;
  for (std::size_t k = 0; k < n; ++k)
#pragma GCC unroll 3
    for (int j = 0; j < 3; ++j)
    {
      const MappedPoint &point = line[k * stride];
      sum.x[j] += row[k][0] * (point.x[j] - base.x[j]);
      sum.axes[d][j] += row[k][1] * (point.x[j] - base.x[j]);

#pragma GCC unroll 2
      for (int done = 0; done < d; ++done)
        sum.axes[done][j] += row[k][0] * (point.axes[done][j] - base.axes[done][j]);
    }
  return sum;
}
} // namespace

const std::vector<double> &curve_points(const int order)
{
  static std::array<std::vector<double>, highest_geometry_order + 1> known;
  std::vector<double> &points = known.at(order);
  for (auto i = static_cast<int>(points.size()); i <= order; ++i)
    points.push_back(i == order ? 1. : std::pow(std::sin(M_PI_2 * i / order), 2));
  return points;
}

void map_curved(const std::vector<Coordinates> &curve, const int order, const int dimension,
                const Cell &cell, const ReferenceGrid &grid, std::vector<MappedPoint> &points)
{
  static Table table;
  static std::vector<MappedPoint> before;
  points.clear();
  for (const Coordinates &x : curve)
    points.push_back({x, {}});

  const std::size_t n = order + 1;
  const double length = std::ldexp(1., -static_cast<int>(cell.level));
  std::size_t stride = 1;
  for (int d = 0; d < dimension; ++d)
  {
    tabulate(order, grid[d], length * cell.position[d], length, table);
    const auto along = std::array{contract<0>, contract<1>, contract<2>}[d];
    before.swap(points);
    points.clear();
    for (std::size_t block = 0; block < before.size(); block += n * stride)
      for (std::size_t row = 0; row < grid[d].size(); ++row)
        for (std::size_t s = 0; s < stride; ++s)
          points.push_back(along(&before[block + s], stride, n, &table[row * n]));
    stride *= grid[d].size();
  }
}
} // namespace residua
