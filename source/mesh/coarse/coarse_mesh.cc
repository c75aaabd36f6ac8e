#include "mesh/coarse/coarse_mesh.h"

#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/box_cells.h"
#include "mesh/coarse/curved_map.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/edge_alignment.h"
#include "mesh/coarse/periodic_faces.h"
#include "mesh/coarse/triangles.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace residua
{
namespace
{
/// Renumbers the cells' materials.
std::vector<MeshDescription::Group>
used_materials(const std::vector<MeshDescription::Group> &groups, std::vector<CoarseCell> &cells)
{
  std::vector<std::optional<std::uint32_t>> numbers(std::max<std::size_t>(groups.size(), 1));
  std::vector<MeshDescription::Group> used;
  for (CoarseCell &cell : cells)
  {
    std::optional<std::uint32_t> &number = numbers[groups.empty() ? 0 : cell.material];
    if (!number)
    {
      number = static_cast<std::uint32_t>(used.size());
      const auto [id, name] = groups.empty() ? MeshDescription::Group() : groups[cell.material];
      used.push_back({id, name.empty() ? std::to_string(id) : name});
    }
    cell.material = *number;
  }
  return used;
}
} // namespace

CoarseMesh::CoarseMesh(MeshDescription description, const int dimension, const Location &origin,
                       const Periodicity &periodicity, const Simplices simplices)
  : space_dimension(dimension)
{
  check_and_tidy(description, dimension, origin);
  described = description.cells.size();
  diagonal = diameter_of(description.nodes);
  if (simplices == Simplices::native && dimension == 2)
    cut_into_triangles(description, origin);
  const bool is_native = dimension > 1 && simplices != Simplices::split &&
                         std::all_of(description.cells.begin(), description.cells.end(),
                                     [](const MeshDescription::Cell &cell)
                                     { return cell.shape == MeshDescription::Shape::simplex; });
  if (simplices == Simplices::native && dimension == 3 && !is_native)
    throw InputError(origin, "the mesh has hexahedra or prisms, but Mesh/Simplices = native needs "
                             "tetrahedra alone. Set it to split.");
  cells = is_native ? take_simplices(description, origin) : take_box_cells(description, origin);
  keep_only_corners(description, cells);
  material_groups = used_materials(description.materials, cells);

  turned = turn_inverted_cells(cells, description.nodes, dimension, origin);
  if (dimension > 1 && !is_native)
    align_edges(cells, description.nodes.size(), dimension, origin);
  connectivity = connect_cells(cells, description, origin);
  join_periodic_faces(periodicity, cells, description, connectivity);

  positions = std::move(description.nodes);
  affine.reserve(cells.size());
  for (std::uint32_t tree = 0; tree < cells.size(); ++tree)
  {
    affine.push_back(order(tree) == 1 && is_parallelepiped(corners(tree)));
    greatest_order = std::max(greatest_order, order(tree));
    farthest = std::max(farthest, deviation(tree));
  }
}

std::size_t CoarseMesh::opposite(const std::size_t face) const
{
  const FaceSide &side = connectivity.faces[face].neighbor.value();
  return std::size_t{side.cell} * faces_per_cell(space_dimension) + side.face;
}

void CoarseMesh::regroup(FaceGroups named, const std::vector<std::size_t> &parted)
{
  for (const std::size_t face : parted)
    if (connectivity.faces[face].neighbor)
    {
      has_inner_conditions = true;
      named.tags[opposite(face)] = named.tags[face];
      connectivity.faces[opposite(face)].neighbor.reset();
      connectivity.faces[face].neighbor.reset();
    }
  connectivity.named = std::move(named);
  name_boundaries(connectivity);
}

void CoarseMesh::set_contact(const std::size_t face, const unsigned contact)
{
  has_inner_conditions = true;
  connectivity.faces[face].contact = connectivity.faces[opposite(face)].contact = contact;
}

void CoarseMesh::revolve(const Location &where)
{
  const double round_off = 1e-9 * diagonal;
  if (const double lowest = bounds()[0][1]; lowest < -round_off)
    throw InputError(where, fmt::format("y is the radius, but the mesh reaches down to y = {:.6g}. "
                                        "Mesh only the half with y >= 0.",
                                        lowest));
  is_revolved = true;
  affine.assign(size(), false);

  const std::vector<BoundaryGroup> &before = boundary_groups();
  const bool is_taken =
      std::any_of(before.begin(), before.end(),
                  [](const BoundaryGroup &group) { return group.name == "axis"; });
  const unsigned axis = connectivity.named.add(is_taken ? "y = 0" : "axis");
  const auto radius = [&](const FaceSide &side, const double along)
  {
    Coordinates reference = {along, along};
    reference[side.face / 2] = side.face % 2;
    return map(root(side.cell), reference).x[1];
  };
  for (std::uint32_t tree = 0; tree < size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(2); ++number)
    {
      const CoarseFace &own = face(tree, number);
      const FaceSide side = {tree, number, {}};
      if (own.periodic &&
          std::abs(radius(side, 0.5) - radius(own.neighbor.value(), 0.5)) > 1e3 * round_off)
        throw InputError(where, "periodic boundaries must lie at the same radius.");
      if (own.is_boundary() &&
          std::max({radius(side, 0.), radius(side, 0.5), radius(side, 1.)}) < round_off)
        connectivity.named.tags[std::size_t{tree} * faces_per_cell(2) + number].push_back(axis);
    }
  name_boundaries(connectivity);
  for (BoundaryGroup &group : connectivity.groups)
    group.is_axis = group.id == connectivity.named.groups[axis].id;
}

bool CoarseMesh::is_axis(const unsigned boundary) const
{
  return std::any_of(boundary_groups().begin(), boundary_groups().end(),
                     [&](const BoundaryGroup &group)
                     { return group.is_axis && group.holds(boundary); });
}

std::string CoarseMesh::count_of_cells(const std::size_t count) const
{
  const auto &[one, several] = !has_simplices()   ? std::array{"cell", "cells"}
                               : dimension() == 2 ? std::array{"triangle", "triangles"}
                                                  : std::array{"tetrahedron", "tetrahedra"};
  return std::to_string(count) + " " + (count == 1 ? one : several);
}

Corners CoarseMesh::corners(const std::uint32_t tree) const
{
  return cells[tree].corners(positions, space_dimension);
}

void CoarseMesh::map(const Cell &cell, const ReferenceGrid &grid,
                     std::vector<MappedPoint> &points) const
{
  const CoarseCell &whole = cells[cell.tree];
  if (!whole.is_simplex || cell.level() == 0)
    return whole.map(positions, space_dimension, cell, grid, points);
  if (whole.order == 1)
  {
    const std::vector<Coordinates> vertices = whole.curve_of_part(positions, space_dimension, cell);
    Corners ends;
    for (unsigned corner = 0; corner < ends.size(); ++corner)
      ends[corner] = vertices[corner % vertices.size()];
    return map_multilinear(ends, space_dimension, Cell{}, grid, points);
  }
  constexpr std::size_t most_points = 10000000;
  if (curved_parts.size() * whole.curve.size() > most_points)
    curved_parts.clear();
  std::vector<Coordinates> &curve =
      curved_parts[{cell.tree, cell.level(), cell.position, cell.path}];
  if (curve.empty())
    curve = whole.curve_of_part(positions, space_dimension, cell);
  map_curved(curve, whole.order, space_dimension, Cell{}, grid, points);
}

MappedPoint CoarseMesh::map(const Cell &cell, const Coordinates &reference) const
{
  static ReferenceGrid grid;
  static std::vector<MappedPoint> points;
  for (int d = 0; d < 3; ++d)
    grid[d].assign(1, reference[d]);
  map(cell, grid, points);
  return points[0];
}

Coordinates CoarseMesh::outward_normal(const Cell &cell, const unsigned face,
                                       Coordinates reference) const
{
  for (int d = 1; cell.is_simplex && d < 3; ++d)
    reference[d] = std::min(reference[d], 1. - 1e-6);
  Coordinates normal = {};
  face_measure(map(cell, reference).axes, face, space_dimension, normal);
  return normal;
}

std::array<Coordinates, 2> CoarseMesh::bounds() const
{
  return bounds_of(positions);
}
} // namespace residua
