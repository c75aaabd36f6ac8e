#include "mesh/coarse/box_cells.h"

#include "mesh/coarse/cell_recipe.h"
#include "mesh/coarse/curved_map.h"
#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace residua
{
namespace
{
/// The corner nodes of an edge, a face or a cell: rising, and then `unused`.
using Part = std::array<std::uint32_t, 8>;
constexpr std::uint32_t unused = ~std::uint32_t{0};

Part part_of(const std::vector<std::size_t> &nodes)
{
  Part part;
  part.fill(unused);
  std::copy(nodes.begin(), nodes.end(), part.begin());
  std::sort(part.begin(), part.end());
  return part;
}

struct PartHash
{
  std::size_t operator()(const Part &part) const
  {
    return part[0] * std::size_t{1000003} + part[1] * std::size_t{1009} + part[2];
  }
};

using Middles = std::unordered_map<Part, std::uint32_t, PartHash>;

using Recipes = std::map<std::pair<MeshDescription::Shape, std::optional<std::size_t>>, CellRecipe>;

CellRecipe &recipe_for(const MeshDescription::Cell &cell, const MeshDescription &description,
                       const bool split, const Location &origin, Recipes &known)
{
  const auto *layout = cell.layout ? &description.layouts[*cell.layout] : nullptr;
  return known
      .try_emplace({cell.shape, cell.layout}, cell.shape, description.dimension, layout, split,
                   origin)
      .first->second;
}

CoarseCell without_corners(const MeshDescription::Cell &described, const CellRecipe &recipe,
                           const CellRecipe::Box &box, const MeshDescription &description)
{
  CoarseCell cell;
  cell.label = described.label;
  cell.material = static_cast<std::uint32_t>(described.material);
  cell.order = recipe.order;
  cell.deviation = described.deviation;
  cell.curve = CellRecipe::curve(box, described.nodes, description.nodes);
  return cell;
}

/// Drops a curve that the corners give anyway.
void straighten(CoarseCell &cell, const std::vector<Coordinates> &positions, const int dimension)
{
  static std::vector<MappedPoint> straight;
  const Corners corners = cell.corners(positions, dimension);
  bool is_straight = true;
  if (cell.order > 1)
  {
    const std::vector<double> &line = curve_points(cell.order);
    map_multilinear(corners, dimension, Cell{}, {line, line, line}, straight);
    const double tolerance =
        4e-15 * std::max(distance(corners[0], {}), distance(corners[0], corners[7]));
    for (std::size_t i = 0; i < straight.size(); ++i)
      is_straight = is_straight && distance(straight[i].x, cell.curve[i]) <= tolerance;
  }
  if (is_straight)
  {
    cell.order = 1;
    cell.curve = std::vector<Coordinates>();
  }
}

/// The boxes on a face meet in its middle, which is the far corner of their face at the cell's
/// corner.
void split_faces(MeshDescription &description, const std::vector<CoarseCell> &cells,
                 const Middles &middles)
{
  std::unordered_map<std::uint32_t, std::vector<std::size_t>> boundaries;
  for (const MeshDescription::Face &face : std::exchange(description.faces, {}))
    if (const auto middle = middles.find(part_of(face.nodes)); middle != middles.end())
      boundaries[middle->second].push_back(face.boundary);

  const unsigned corners = corners_per_face(description.dimension);
  for (const CoarseCell &cell : cells)
    for (unsigned face = 0; face < faces_per_cell(description.dimension); face += 2)
      if (const auto tagged = boundaries.find(cell.nodes[corner_of_face(face, corners - 1)]);
          tagged != boundaries.end())
        for (const std::size_t boundary : tagged->second)
        {
          description.faces.push_back({{}, boundary});
          for (unsigned k = 0; k < corners; ++k)
            description.faces.back().nodes.push_back(cell.nodes[corner_of_face(face, k)]);
        }
}

void split_seam(MeshDescription::Seam &seam, const Middles &middles)
{
  std::unordered_map<std::size_t, std::size_t> images;
  for (const auto &[node, image] : seam)
    images[node] = image;
  std::vector<std::size_t> image;
  for (const auto &[part, middle] : middles)
  {
    const auto *const end = std::find(part.begin(), part.end(), unused);
    if (!std::all_of(part.begin(), end,
                     [&](const std::uint32_t node) { return images.count(node) > 0; }))
      continue;
    image.resize(end - part.begin());
    std::transform(part.begin(), end, image.begin(),
                   [&](const std::uint32_t node) { return images.at(node); });
    if (const auto other = middles.find(part_of(image)); other != middles.end())
      seam.push_back({middle, other->second});
  }
}
} // namespace

std::vector<CoarseCell> take_box_cells(MeshDescription &description, const Location &origin)
{
  const int dimension = description.dimension;
  const bool split =
      dimension > 1 && std::any_of(description.cells.begin(), description.cells.end(),
                                   [](const MeshDescription::Cell &cell)
                                   { return cell.shape != MeshDescription::Shape::box; });
  Recipes recipes;
  Middles middles;
  std::vector<std::size_t> members;
  std::vector<CoarseCell> cells;
  cells.reserve(description.cells.size());
  for (const MeshDescription::Cell &described : std::exchange(description.cells, {}))
  {
    const CellRecipe &recipe = recipe_for(described, description, split, origin, recipes);
    for (const CellRecipe::Box &box : recipe.boxes)
    {
      CoarseCell &cell = cells.emplace_back(without_corners(described, recipe, box, description));
      cell.is_first_part = &box == recipe.boxes.data();
      for (unsigned k = 0; k < corners_per_cell(dimension); ++k)
      {
        members.clear();
        for (std::size_t corner = 0; corner < recipe.corner_places.size(); ++corner)
          if ((box.corners[k] >> corner & 1U) != 0)
            members.push_back(described.nodes[recipe.corner_places[corner]]);
        cell.nodes[k] = static_cast<std::uint32_t>(members[0]);
        if (members.size() == 1)
          continue;
        const auto [middle, is_new] =
            middles.try_emplace(part_of(members), description.nodes.size());
        const unsigned n = cell.order + 1;
        if (is_new)
          description.nodes.push_back(
              cell.curve[cell.order * (k % 2 + n * (k / 2 % 2 + n * (k / 4)))]);
        cell.nodes[k] = middle->second;
      }
      straighten(cell, description.nodes, dimension);
    }
  }
  if (split)
  {
    split_faces(description, cells, middles);
    for (MeshDescription::Seam &seam : description.seams)
      split_seam(seam, middles);
  }
  return cells;
}

std::vector<CoarseCell> take_simplices(MeshDescription &description, const Location &origin)
{
  const int dimension = description.dimension;
  Recipes recipes;
  std::vector<CoarseCell> cells;
  cells.reserve(description.cells.size());
  for (const MeshDescription::Cell &described : std::exchange(description.cells, {}))
  {
    CellRecipe &recipe = recipe_for(described, description, true, origin, recipes);
    const auto node = [&](const unsigned vertex)
    { return described.nodes[recipe.corner_places[vertex]]; };
    std::array<unsigned, 4> vertices = {0, 1, 2, 3};
    std::stable_sort(vertices.begin(), vertices.begin() + dimension + 1,
                     [&](const unsigned a, const unsigned b) { return node(a) < node(b); });
    CoarseCell &cell = cells.emplace_back(
        without_corners(described, recipe, recipe.collapsed(vertices), description));
    cell.is_simplex = true;
    for (unsigned k = 0; k < corners_per_cell(dimension); ++k)
      cell.nodes[k] = static_cast<std::uint32_t>(node(vertices[vertex_at(k)]));
    straighten(cell, description.nodes, dimension);
  }
  return cells;
}
} // namespace residua
