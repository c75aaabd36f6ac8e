#include "curving/given_mesh.h"

#include "mesh/coarse/cell_recipe.h"
#include "mesh/coarse/shape_functions.h"
#include "mesh/coarse/vectors.h"

#include <algorithm>

namespace residua::curving
{
namespace
{
std::vector<Part> faces_of(const Part &whole, const Form &form)
{
  std::vector<Part> faces;
  for (const std::vector<unsigned> &places : faces_of(form))
  {
    Part &face = faces.emplace_back();
    face.cell = whole.cell;
    for (const unsigned place : places)
    {
      face.nodes.push_back(whole.nodes[place]);
      face.corners.push_back(whole.corners[place]);
    }
  }
  return faces;
}
} // namespace

std::vector<Part> Part::sides() const
{
  return faces_of(*this, form());
}

Nodes key_of(Nodes nodes)
{
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

GivenMesh::GivenMesh(const MeshDescription &description_, const Location &origin)
  : description(description_)
  , cells_at(description.nodes.size())
{
  std::map<std::pair<MeshDescription::Shape, std::optional<std::size_t>>, CellRecipe> recipes;
  for (const MeshDescription::Cell &cell : description.cells)
  {
    const auto *const layout = cell.layout ? &description.layouts[*cell.layout] : nullptr;
    Nodes &own = corners.emplace_back();
    for (const std::size_t place : recipes
                                       .try_emplace({cell.shape, cell.layout}, cell.shape,
                                                    description.dimension, layout, true, origin)
                                       .first->second.corner_places)
      cells_at[own.emplace_back(cell.nodes[place])].push_back(corners.size() - 1);
  }
}

std::vector<Part> GivenMesh::faces(const std::size_t cell) const
{
  return faces_of({corners[cell], cell, {0, 1, 2, 3, 4, 5, 6, 7}}, form(cell));
}

std::vector<Coordinates> GivenMesh::positions(const Nodes &nodes) const
{
  std::vector<Coordinates> all;
  all.reserve(nodes.size());
  for (const std::size_t node : nodes)
    all.push_back(description.nodes[node]);
  return all;
}

std::vector<Coordinates> GivenMesh::points(const std::size_t cell,
                                           const ReferencePoints &points) const
{
  return description.cells[cell].layout ? on_curved(cell, points.positions)
                                        : combined(points.hats, positions(corners[cell]));
}

std::vector<Coordinates> GivenMesh::points(const Part &part, const ReferencePoints &points) const
{
  return description.cells[part.cell].layout && !points.hats.empty()
             ? on_curved(part.cell, in_cell(form(part.cell), part.corners, points))
             : combined(points.hats, positions(part.nodes));
}

std::vector<Coordinates> GivenMesh::on_curved(const std::size_t cell,
                                              const std::vector<Coordinates> &reference) const
{
  const MeshDescription::Cell &described = description.cells[cell];
  return combined(
      shape_rows(form(cell), description.layouts[described.layout.value_or(0)], reference),
      positions(described.nodes));
}

Nodes GivenMesh::neighbors(const std::size_t node) const
{
  Nodes all;
  for (const std::size_t cell : cells_at[node])
    all.insert(all.end(), corners[cell].begin(), corners[cell].end());
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

/// Differences from the position of greatest weight keep a coordinate exact where it is constant.
std::vector<Coordinates> combined(const std::vector<std::vector<double>> &weights,
                                  const std::vector<Coordinates> &positions)
{
  std::vector<Coordinates> points;
  points.reserve(weights.size());
  for (const std::vector<double> &row : weights)
  {
    const Coordinates &base = positions[std::max_element(row.begin(), row.end()) - row.begin()];
    Coordinates offset = {};
    for (std::size_t k = 0; k < row.size(); ++k)
      offset = moved(offset, row[k], difference(positions[k], base));
    points.push_back(moved(base, 1., offset));
  }
  return points;
}

std::vector<std::vector<double>> shape_rows(const Form &form,
                                            const MeshDescription::NodeLayout &layout,
                                            const std::vector<Coordinates> &points)
{
  const std::vector<double> values =
      shape_values(form.shape, form.dimension, layout, points).value_or(std::vector<double>());
  std::vector<std::vector<double>> rows;
  const std::size_t width = layout.reference_nodes.size();
  for (std::size_t first = 0; first < values.size(); first += width)
    rows.emplace_back(&values[first], &values[first] + width);
  return rows;
}
} // namespace residua::curving
