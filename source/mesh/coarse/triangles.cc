#include "mesh/coarse/triangles.h"

#include "mesh/coarse/cell_recipe.h"
#include "mesh/coarse/shape_functions.h"
#include "mesh/coarse/signed_sets.h"
#include "mesh/coarse/vectors.h"

#include <utility>

namespace residua
{
namespace
{
using Shape = MeshDescription::Shape;

/// The corners of the triangles on either side of the rising, then of the falling diagonal.
constexpr std::array<std::array<unsigned, 3>, 4> halves = {
    {{0, 1, 3}, {0, 3, 2}, {0, 1, 2}, {1, 3, 2}}};

/// How the quadrilaterals of one layout are cut. A curved half gets even nodes of the same order.
struct Cut
{
  Cut(MeshDescription &description, const std::optional<std::size_t> of_box, const Location &origin)
    : recipe(Shape::box, 2, of_box ? &description.layouts[*of_box] : nullptr, false, origin)
  {
    if (recipe.order == 1)
      return;
    const double order = recipe.order;
    MeshDescription::NodeLayout even = {recipe.order, reference_corners(Shape::simplex, 2)};
    for (int j = 0; j < recipe.order; ++j)
      for (int i = j == 0 ? 1 : 0; i < recipe.order && i + j <= recipe.order; ++i)
        even.reference_nodes.push_back({i / order, j / order, 0.});
    const std::vector<Coordinates> corners = reference_corners(Shape::box, 2);
    for (std::size_t half = 0; half < halves.size(); ++half)
    {
      const auto [a, b, c] = halves[half];
      std::vector<Coordinates> points;
      for (const Coordinates &node : even.reference_nodes)
      {
        Coordinates &point = points.emplace_back();
        for (int d = 0; d < 2; ++d)
          point[d] = corners[a][d] + node[0] * (corners[b][d] - corners[a][d]) +
                     node[1] * (corners[c][d] - corners[a][d]);
      }
      const MeshDescription::NodeLayout &whole = description.layouts[*of_box];
      samples[half] = {
          {}, shape_values(Shape::box, 2, whole, points).value(), whole.reference_nodes.size()};
    }
    layout = description.layouts.size();
    description.layouts.push_back(std::move(even));
  }

  CellRecipe recipe;
  std::optional<std::size_t> layout;
  std::array<CellRecipe::Box, halves.size()> samples;
};
} // namespace

void cut_into_triangles(MeshDescription &description, const Location &origin)
{
  std::map<std::optional<std::size_t>, Cut> cuts;
  // Nodes that an edge joins have opposite colours, as far as the mesh allows.
  SignedSets colours(description.nodes.size());
  for (const MeshDescription::Cell &cell : description.cells)
    if (cell.shape == Shape::box)
    {
      const std::vector<std::size_t> &places =
          cuts.try_emplace(cell.layout, description, cell.layout, origin)
              .first->second.recipe.corner_places;
      for (const unsigned k : {1, 2, 3})
        colours.join(cell.nodes[places[0]], cell.nodes[places[k]], k < 3);
    }

  for (const MeshDescription::Cell &cell : std::exchange(description.cells, {}))
  {
    if (cell.shape != Shape::box)
    {
      description.cells.push_back(cell);
      continue;
    }
    const Cut &cut = cuts.at(cell.layout);
    const auto corner = [&](const unsigned k) { return cell.nodes[cut.recipe.corner_places[k]]; };
    const auto length = [&](const unsigned k)
    { return distance(description.nodes[corner(k)], description.nodes[corner(3 - k)]); };
    const bool is_tie = std::abs(length(1) / length(0) - 1.) < 1e-6;
    const std::size_t first =
        (is_tie ? colours.root(corner(0)).opposed : length(1) < length(0)) ? 2 : 0;
    for (const std::size_t half : {first, first + 1})
    {
      const auto [a, b, c] = halves[half];
      std::vector<std::size_t> nodes = {corner(a), corner(b), corner(c)};
      const std::vector<Coordinates> points =
          CellRecipe::curve(cut.samples[half], cell.nodes, description.nodes);
      for (std::size_t i = nodes.size(); i < points.size(); ++i)
      {
        nodes.push_back(description.nodes.size());
        description.nodes.push_back(points[i]);
      }
      description.cells.push_back(
          {nodes, cell.label, Shape::simplex, cell.material, cut.layout, cell.deviation});
    }
  }
}
} // namespace residua
