#include "mesh/coarse/curved_map.h"

#include <algorithm>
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

const Coordinates &position_of(const Coordinates &x)
{
  return x;
}

const Coordinates &position_of(const MappedPoint &point)
{
  return point.x;
}

/// Sums one line of n points along direction d. Differences from the nearest keep constants exact.
template <int d, typename Point>
MappedPoint contract(const Point *line, const std::size_t stride, const std::size_t n,
                     const std::array<double, 2> *row, const std::size_t nearest)
{
  const Point &base = line[nearest * stride];
  MappedPoint sum = {position_of(base)};
  if constexpr (d > 0)
    sum = base;
  for (std::size_t k = 0; k < n; ++k)
#pragma GCC unroll 3
    for (int j = 0; j < 3; ++j)
    {
      const Point &point = line[k * stride];
      const double offset = position_of(point)[j] - position_of(base)[j];
      sum.x[j] += row[k][0] * offset;
      sum.axes[d][j] += row[k][1] * offset;
      if constexpr (d > 0)
#pragma GCC unroll 2
        for (int done = 0; done < d; ++done)
          sum.axes[done][j] += row[k][0] * (point.axes[done][j] - base.axes[done][j]);
    }
  return sum;
}

/// All lines along direction d. The directions before it have `stride` points.
template <int d, typename Point>
void contract_all(const std::vector<Point> &before, const std::size_t stride, const std::size_t n,
                  const Table &table, std::vector<MappedPoint> &after)
{
  const std::size_t rows = table.size() / n;
  after.resize(before.size() / n * rows);
  for (std::size_t row = 0; row < rows; ++row)
  {
    const std::array<double, 2> *const weights = &table[row * n];
    const std::size_t nearest =
        std::max_element(weights, weights + n,
                         [](const auto &a, const auto &b) { return a[0] < b[0]; }) -
        weights;
    for (std::size_t block = 0; block * n * stride < before.size(); ++block)
      for (std::size_t s = 0; s < stride; ++s)
        after[(block * rows + row) * stride + s] =
            contract<d>(&before[block * n * stride + s], stride, n, weights, nearest);
  }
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
  static std::array<std::vector<MappedPoint>, 2> partial;
  const std::size_t n = order + 1;
  const auto table_of = [&](const int d) -> const Table &
  {
    const double length = 1. / cell.cells_across(d);
    tabulate(order, grid[d], length * static_cast<double>(cell.position[d]), length, table);
    return table;
  };
  contract_all<0>(curve, 1, n, table_of(0), dimension > 1 ? partial[0] : points);
  if (dimension > 1)
    contract_all<1>(partial[0], grid[0].size(), n, table_of(1),
                    dimension > 2 ? partial[1] : points);
  if (dimension > 2)
    contract_all<2>(partial[1], grid[0].size() * grid[1].size(), n, table_of(2), points);
}
} // namespace residua
