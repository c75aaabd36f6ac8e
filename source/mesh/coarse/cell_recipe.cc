#include "mesh/coarse/cell_recipe.h"

#include "mesh/coarse/curved_map.h"
#include "mesh/coarse/shape_functions.h"
#include "mesh/coarse/vectors.h"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>

namespace residua
{
namespace
{
using Shape = MeshDescription::Shape;
using CornerSet = CellRecipe::CornerSet;

/// The corners of the straight cell where the hats of `point` do not vanish: its smallest part.
CornerSet part_around(const Shape shape, const int dimension, const Coordinates &point)
{
  const std::vector<double> hats =
      *shape_values(shape, dimension, {1, reference_corners(shape, dimension)}, {point});
  CornerSet set = 0;
  for (std::size_t corner = 0; corner < hats.size(); ++corner)
    set |= hats[corner] > 1e-9 ? 1U << corner : 0U;
  return set;
}

Coordinates middle_of(const CornerSet set, const std::vector<Coordinates> &corners)
{
  const std::bitset<8> members(set);
  Coordinates middle = {};
  for (std::size_t corner = 0; corner < corners.size(); ++corner)
    for (int j = 0; members[corner] && j < 3; ++j)
      middle[j] += corners[corner][j] / static_cast<double>(members.count());
  return middle;
}

/// The right-handed box between a corner and the middles of the edges, faces and cell around it.
std::array<CornerSet, 8> box_at(const Shape shape, const int dimension, const unsigned corner)
{
  const std::vector<Coordinates> corners = reference_corners(shape, dimension);
  std::vector<unsigned> neighbors;
  for (unsigned other = 0; other < corners.size(); ++other)
    if (const CornerSet pair = 1U << corner | 1U << other;
        other != corner && part_around(shape, dimension, middle_of(pair, corners)) == pair)
      neighbors.push_back(other);

  std::array<Coordinates, 3> axes = {};
  for (int d = 0; d < dimension; ++d)
    for (int j = 0; j < 3; ++j)
      axes[d][j] = corners[neighbors[d]][j] - corners[corner][j];
  if (signed_measure(axes, dimension) < 0.)
    std::swap(neighbors[0], neighbors[1]);

  std::array<CornerSet, 8> sets = {};
  for (unsigned k = 0; k < corners_per_cell(dimension); ++k)
  {
    CornerSet spanning = 1U << corner;
    for (int d = 0; d < dimension; ++d)
      spanning |= (k >> d & 1U) << neighbors[d];
    sets[k] = part_around(shape, dimension, middle_of(spanning, corners));
  }
  return sets;
}
} // namespace

CellRecipe::Box::Box(const std::array<CornerSet, 8> &corners_, std::vector<double> weights_,
                     const std::size_t nodes)
  : corners(corners_)
  , weights(std::move(weights_))
{
  for (double &weight : weights)
    weight = std::abs(weight) > 1e-13 ? weight : 0.;
  for (auto row = weights.begin(); row != weights.end(); row += nodes)
    heaviest.push_back(std::max_element(row, row + nodes) - row);
}

CellRecipe::CellRecipe(const Shape shape_, const int dimension_,
                       const MeshDescription::NodeLayout *layout, const bool split,
                       const Location &origin)
  : shape(shape_)
  , dimension(dimension_)
  , nodes(layout != nullptr ? *layout
                            : MeshDescription::NodeLayout{1, reference_corners(shape, dimension)})
{
  const std::vector<Coordinates> corners = reference_corners(shape, dimension);
  const auto refuse = [&]
  {
    throw InputError(
        origin, fmt::format("cells of order {} with {} nodes are not supported. Use Lagrange "
                            "or serendipity cells, of order {} at most.",
                            nodes.order, nodes.reference_nodes.size(), highest_geometry_order));
  };
  order = nodes.order;
  if (order < 1 || order > highest_geometry_order)
    refuse();
  for (const Coordinates &corner : corners)
  {
    const auto node =
        std::find_if(nodes.reference_nodes.begin(), nodes.reference_nodes.end(),
                     [&](const Coordinates &x) { return distance(x, corner) < 1e-9; });
    if (node == nodes.reference_nodes.end())
      refuse();
    corner_places.push_back(node - nodes.reference_nodes.begin());
  }

  for (unsigned number = 0; number < (split ? corners.size() : 1); ++number)
  {
    boxes.push_back(make_box(split ? box_at(shape, dimension, number)
                                   : std::array<CornerSet, 8>{1, 2, 4, 8, 16, 32, 64, 128}));
    if (boxes.back().weights.empty())
      refuse();
  }
}

CellRecipe::Box CellRecipe::make_box(const std::array<CornerSet, 8> &sets) const
{
  const std::vector<Coordinates> corners = reference_corners(shape, dimension);
  Corners in_cell = {};
  for (unsigned k = 0; k < in_cell.size(); ++k)
    in_cell[k] = middle_of(sets[k % corners_per_cell(dimension)], corners);
  const std::vector<double> &line = curve_points(order);
  std::vector<MappedPoint> mapped;
  map_multilinear(in_cell, dimension, Cell{}, {line, line, line}, mapped);
  std::vector<Coordinates> points(mapped.size());
  std::transform(mapped.begin(), mapped.end(), points.begin(),
                 [](const MappedPoint &point) { return point.x; });
  return {sets, shape_values(shape, dimension, nodes, points).value_or(std::vector<double>()),
          nodes.reference_nodes.size()};
}

const CellRecipe::Box &CellRecipe::collapsed(const std::array<unsigned, 4> &vertices)
{
  const auto [known, is_new] = collapsed_boxes.try_emplace(vertices);
  if (is_new)
  {
    std::array<CornerSet, 8> sets = {};
    for (unsigned corner = 0; corner < sets.size(); ++corner)
      sets[corner] = 1U << vertices[vertex_at(corner)];
    known->second = make_box(sets);
  }
  return known->second;
}

/// Differences from the node of greatest weight keep a coordinate exact where it is constant.
std::vector<Coordinates> CellRecipe::curve(const Box &box, const std::vector<std::size_t> &nodes,
                                           const std::vector<Coordinates> &positions)
{
  const std::size_t n = nodes.size();
  std::vector<double> rows(3 * n);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < 3; ++j)
      rows[j * n + i] = positions[nodes[i]][j];
  std::vector<Coordinates> points(box.heaviest.size());
  for (std::size_t point = 0; point < points.size(); ++point)
    for (std::size_t j = 0; j < 3; ++j)
    {
      const double *const weights = &box.weights[point * n];
      const double *const x = &rows[j * n];
      const double base = x[box.heaviest[point]];
      double offset = 0.;
#pragma omp simd reduction(+ : offset) simdlen(16)
      for (std::size_t i = 0; i < n; ++i)
        offset += weights[i] * (x[i] - base);
      points[point][j] = base + offset;
    }
  return points;
}
} // namespace residua
