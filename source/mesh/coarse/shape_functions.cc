#include "mesh/coarse/shape_functions.h"

#include <Epetra_LAPACK.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace residua
{
namespace
{
using Shape = MeshDescription::Shape;
using Polynomial = std::function<double(const Coordinates &)>;

std::vector<Polynomial> complete_polynomials(const int leading, const int dimension,
                                             const int order)
{
  std::vector<Polynomial> all;
  for (int k = 0; k <= (dimension > 2 ? order : 0); ++k)
    for (int j = 0; j <= (dimension > 1 ? order : 0); ++j)
      for (int i = 0; i + (leading > 1 ? j : 0) + (leading > 2 ? k : 0) <= order; ++i)
        all.emplace_back(
            [=](const Coordinates &x) {
              return std::pow(x[0] - 0.25, i) * std::pow(x[1] - 0.25, j) * std::pow(x[2] - 0.25, k);
            });
  return all;
}

/// For nodes on the edges alone: the hats, and bubbles along each edge that fade linearly.
std::vector<Polynomial> edge_polynomials(const Shape shape, const int dimension, const int order)
{
  const int leading = simplex_directions(shape, dimension);
  const std::vector<Coordinates> corners = reference_corners(shape, dimension);
  std::vector<Polynomial> all;
  for (auto a = corners.begin(); a != corners.end(); ++a)
  {
    all.emplace_back([=, corner = *a](const Coordinates &x)
                     { return hat(corner, x, leading, dimension); });
    for (auto b = corners.begin(); b != a; ++b)
    {
      // The corners of an edge differ in one factor of the cell.
      const bool in_simplex = !std::equal(a->begin(), a->begin() + leading, b->begin());
      int differences = in_simplex ? 1 : 0;
      int direction = 0;
      for (int d = leading; d < dimension; ++d)
        if ((*a)[d] != (*b)[d])
        {
          ++differences;
          direction = d;
        }
      for (int k = 0; differences == 1 && k + 2 <= order; ++k)
        all.emplace_back(
            [=, from = *a, to = *b](const Coordinates &x)
            {
              const auto along = [&](const Coordinates &end)
              {
                return in_simplex ? hat(end, x, leading, leading)
                                  : 1. - std::abs(end[direction] - x[direction]);
              };
              return hat(from, x, leading, dimension) * along(to) *
                     std::pow(along(to) - along(from), k);
            });
    }
  }
  return all;
}

/// Products of 1D Lagrange polynomials stay accurate at any order. Empty unless the nodes form a
/// grid.
std::optional<std::vector<double>> tensor_values(const int dimension,
                                                 const MeshDescription::NodeLayout &layout,
                                                 const std::vector<Coordinates> &points)
{
  const auto near = [](const double a, const double b) { return std::abs(a - b) < 1e-9; };
  std::vector<double> line;
  for (const Coordinates &node : layout.reference_nodes)
    line.insert(line.end(), node.begin(), node.begin() + dimension);
  std::sort(line.begin(), line.end());
  line.erase(std::unique(line.begin(), line.end(), near), line.end());
  if (static_cast<int>(line.size()) != layout.order + 1 ||
      static_cast<double>(layout.reference_nodes.size()) != std::pow(line.size(), dimension))
    return std::nullopt;

  std::vector<double> values;
  for (const Coordinates &x : points)
    for (const Coordinates &node : layout.reference_nodes)
    {
      double &value = values.emplace_back(1.);
      for (int d = 0; d < dimension; ++d)
        for (const double other : line)
          value *= near(other, node[d]) ? 1. : (x[d] - other) / (node[d] - other);
    }
  return values;
}

std::vector<double> evaluate(const std::vector<Polynomial> &polynomials,
                             const std::vector<Coordinates> &points)
{
  std::vector<double> values;
  for (const Coordinates &x : points)
    for (const Polynomial &polynomial : polynomials)
      values.push_back(polynomial(x));
  return values;
}
} // namespace

int simplex_directions(const Shape shape, const int dimension)
{
  if (shape == Shape::box)
    return 1;
  return shape == Shape::prism ? 2 : dimension;
}

double hat(const Coordinates &corner, const Coordinates &x, const int leading, const int dimension)
{
  double value = 1.;
  for (int d = 0; d < leading; ++d)
    value -= x[d];
  for (int d = 0; d < leading; ++d)
    value = corner[d] == 1. ? x[d] : value;
  for (int d = leading; d < dimension; ++d)
    value *= corner[d] == 1. ? x[d] : 1. - x[d];
  return value;
}

std::vector<Coordinates> reference_corners(const Shape shape, const int dimension)
{
  const int leading = simplex_directions(shape, dimension);
  std::vector<Coordinates> corners(leading + 1);
  for (int d = 0; d < leading; ++d)
    corners[d + 1][d] = 1.;
  for (int d = leading; d < dimension; ++d)
    for (Coordinates corner : std::vector(corners))
    {
      corner[d] = 1.;
      corners.push_back(corner);
    }
  return corners;
}

std::optional<std::vector<double>> shape_values(const Shape shape, const int dimension,
                                                const MeshDescription::NodeLayout &layout,
                                                const std::vector<Coordinates> &points)
{
  if (simplex_directions(shape, dimension) == 1)
    if (auto values = tensor_values(dimension, layout, points))
      return values;

  const std::vector<Coordinates> &nodes = layout.reference_nodes;
  std::vector<Polynomial> polynomials =
      complete_polynomials(simplex_directions(shape, dimension), dimension, layout.order);
  if (polynomials.size() != nodes.size())
    polynomials = edge_polynomials(shape, dimension, layout.order);
  if (polynomials.size() != nodes.size())
    return std::nullopt;

  // The shape functions N satisfy p(x) = sum of N_i(x) p(node i) for every polynomial p.
  std::vector<double> matrix = evaluate(polynomials, nodes);
  std::vector<double> values = evaluate(polynomials, points);
  const auto n = static_cast<int>(nodes.size());
  std::vector<int> pivots(n);
  int info = 0;
  Epetra_LAPACK().GESV(n, static_cast<int>(points.size()), matrix.data(), n, pivots.data(),
                       values.data(), n, &info);
  return info == 0 ? std::optional(values) : std::nullopt;
}
} // namespace residua
