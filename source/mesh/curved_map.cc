#include "mesh/curved_map.h"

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
  table.clear();
  for (const double point : points)
    for (const double node : nodes)
    {
      double value = 1.;
      double slope = 0.;
      double scale = 1.;
      for (const double other : nodes)
        if (other != node)
        {
          const double factor = start + length * point - other;
          slope = slope * factor + value;
          value *= factor;
          scale *= node - other;
        }
      table.push_back({value / scale, length * slope / scale});
    }
}

/// Sums one line of n points along direction d. Differences from the nearest keep constants exact.
MappedPoint contract(const MappedPoint *line, const std::size_t stride, const std::size_t n,
                     const std::array<double, 2> *row, const int d)
{
  std::size_t nearest = 0;
  for (std::size_t k = 1; k < n; ++k)
    if (row[k][0] > row[nearest][0])
      nearest = k;
  const MappedPoint &base = line[nearest * stride];
  MappedPoint sum = base;
  for (std::size_t k = 0; k < n; ++k)
    for (int j = 0; j < 3; ++j)
    {
      const MappedPoint &point = line[k * stride];
      sum.x[j] += row[k][0] * (point.x[j] - base.x[j]);
      sum.axes[d][j] += row[k][1] * (point.x[j] - base.x[j]);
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
    before.swap(points);
    points.clear();
    for (std::size_t block = 0; block < before.size(); block += n * stride)
      for (std::size_t row = 0; row < grid[d].size(); ++row)
        for (std::size_t s = 0; s < stride; ++s)
          points.push_back(contract(&before[block + s], stride, n, &table[row * n], d));
    stride *= grid[d].size();
  }
}
} // namespace residua
