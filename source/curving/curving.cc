#include "curving/curving.h"

#include "curving/displacement.h"
#include "curving/ears.h"
#include "curving/untangling.h"
#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/curved_map.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/oriented_box.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
using namespace curving;

CurvedCells curved_cells(const Walls &walls, const std::optional<double> deviation)
{
  const GivenMesh &mesh = walls.mesh;
  const MeshDescription &description = mesh.description;
  // In 3D, a cell's memory and time grow with the cube of its order.
  const bool is_plane = description.dimension == 2;
  const auto [lower, upper] = bounds_of(description.nodes);
  const Displacement displacement(
      walls,
      std::max({deviation.value_or(is_plane ? 0. : 1e-9 * distance(lower, upper)),
                round_off_at(lower), round_off_at(upper)}),
      is_plane    ? highest_geometry_order
      : deviation ? 10
                  : 8);

  CurvedCells cells = {mesh, std::max(displacement.order(), 2)};
  for (const MeshDescription::NodeLayout &layout : description.layouts)
    cells.order = std::max(cells.order, layout.order);
  for (std::size_t cell = 0; cell < mesh.corners.size(); ++cell)
    if (displacement.reaches(mesh.corners[cell]))
      if (std::vector<Coordinates> nodes = cells.nodes_of(cell);
          displacement.move(mesh.corners[cell], cells.reference(cell), nodes))
        cells.nodes[cell] = std::move(nodes);
  return cells;
}

/// Of each cell, measured on its faces as they have turned out.
std::vector<double> deviations(const Walls &walls, const CurvedCells &cells)
{
  const GivenMesh &mesh = walls.mesh;
  std::vector<double> farthest(mesh.corners.size());
  std::map<std::pair<MeshDescription::Shape, std::vector<unsigned>>,
           std::vector<std::vector<double>>>
      rows;
  for (const auto &[key, face] : walls.pieces)
    if (const std::optional<unsigned> surface = walls.patches[face.patches[0]].surface;
        surface && face.form().dimension + 1 == mesh.description.dimension)
    {
      const Form form = mesh.form(face.cell);
      const auto [entry, is_new] = rows.try_emplace({form.shape, face.corners});
      if (is_new)
        entry->second = shape_rows(
            form, cells.layout(form),
            in_cell(form, face.corners, lobatto_nodes(face.form(), std::max(cells.order + 1, 5))));
      for (const Coordinates &x : combined(entry->second, cells.nodes_of(face.cell)))
        farthest[face.cell] =
            std::max(farthest[face.cell], distance(x, walls.shape.foot(*surface, x).x));
    }
  return farthest;
}

CurvedFaces tally(const Walls &walls)
{
  const MeshDescription &description = walls.mesh.description;
  CurvedFaces faces;
  std::set<Nodes> left;
  for (const auto &[key, piece] : walls.pieces)
    if (piece.form().dimension + 1 < description.dimension)
      continue;
    else if (walls.has_surface(piece))
      ++faces.matched;
    else
      left.insert(key);
  const std::set<Nodes> all_left = left;
  for (const MeshDescription::Face &face : description.faces)
    if (all_left.count(key_of(face.nodes)) > 0)
    {
      const auto &[id, name] = description.boundaries[face.boundary];
      faces.groups_left.insert(name.empty() ? std::to_string(id) : name);
      left.erase(key_of(face.nodes));
    }
  if (!left.empty())
    faces.groups_left.insert(untagged_name);
  return faces;
}

/// Cells share only their corners.
MeshDescription described(const CurvedCells &cells, const std::vector<double> &deviations)
{
  const GivenMesh &mesh = cells.mesh;
  MeshDescription curved = mesh.description;
  std::map<MeshDescription::Shape, std::size_t> layouts;
  for (const auto &[index, nodes] : cells.nodes)
  {
    MeshDescription::Cell &cell = curved.cells[index];
    const auto [layout, is_new] = layouts.try_emplace(cell.shape, curved.layouts.size());
    if (is_new)
      curved.layouts.push_back(cells.layout(mesh.form(index)));
    cell.layout = layout->second;
    cell.nodes.clear();
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      const std::vector<double> &hats = cells.reference(index).hats[i];
      const auto corner = std::find(hats.begin(), hats.end(), 1.);
      if (corner == hats.end())
        curved.nodes.emplace_back();
      cell.nodes.push_back(corner == hats.end() ? curved.nodes.size() - 1
                                                : mesh.corners[index][corner - hats.begin()]);
      curved.nodes[cell.nodes.back()] = nodes[i];
    }
  }
  for (std::size_t cell = 0; cell < deviations.size(); ++cell)
    curved.cells[cell].deviation = std::max(curved.cells[cell].deviation, deviations[cell]);
  return curved;
}
} // namespace

std::optional<double> read_deviation(Parameters &section)
{
  return section.positive_or_auto(
      "Deviation", "How near curved cells are to come to Geometry, Surfaces or a CAD file. auto: "
                   "round-off in 2D, and 1e-9 of the mesh's diameter in 3D.");
}

CurvedFaces curve_onto(const TrueShape &shape, const CurvingWishes &wishes, const Location &origin,
                       MeshDescription &description)
{
  std::optional<GivenMesh> mesh(std::in_place, description, origin);
  std::optional<Walls> walls(std::in_place, *mesh, shape);
  // A cell may be an ear at several corners.
  for (int round = 0; round < 3; ++round)
  {
    const std::vector<Nodes> ears = parts_of_ears(*walls);
    if (ears.empty())
      break;
    split_parts(ears, mesh->cells_at, description);
    walls.emplace(mesh.emplace(description, origin), shape);
  }
  CurvedCells cells = curved_cells(*walls, wishes.deviation);
  if (const std::optional<std::size_t> tangled = untangle(*walls, wishes.is_periodic, cells))
  {
    const Coordinates &x = description.nodes[mesh->corners[*tangled][0]];
    throw InputError(
        origin, fmt::format("cell {}, near ({:.6g}), would be tangled once it is curved. The mesh "
                            "needs more cells along the curved boundary there, unless that has a "
                            "cusp, which must be cut off.",
                            description.cells[*tangled].label,
                            fmt::join(x.begin(), x.begin() + description.dimension, ", ")));
  }
  CurvedFaces faces = tally(*walls);
  description = described(cells, deviations(*walls, cells));
  return faces;
}
} // namespace residua
