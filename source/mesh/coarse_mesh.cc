#include "mesh/coarse_mesh.h"

#include "mesh/box_cells.h"
#include "mesh/description_checks.h"
#include "mesh/edge_alignment.h"
#include "mesh/periodic_faces.h"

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
                       const Periodicity &periodicity)
  : space_dimension(dimension)
{
  check_and_tidy(description, dimension, origin);
  described = description.cells.size();
  diagonal = diameter_of(description.nodes);
  cells = take_box_cells(description, origin);
  keep_only_corners(description, cells);
  material_groups = used_materials(description.materials, cells);

  turned = turn_inverted_cells(cells, description.nodes, dimension, origin);
  if (dimension > 1)
    align_edges(cells, description.nodes.size(), dimension, origin);
  connectivity = connect_cells(cells, description, origin);
  join_periodic_faces(periodicity, cells, description, connectivity);

  positions = std::move(description.nodes);
  affine.reserve(cells.size());
  for (std::uint32_t tree = 0; tree < cells.size(); ++tree)
  {
    affine.push_back(order(tree) == 1 && is_parallelepiped(corners(tree)));
    greatest_order = std::max(greatest_order, order(tree));
  }
}

Corners CoarseMesh::corners(const std::uint32_t tree) const
{
  return cells[tree].corners(positions, space_dimension);
}

void CoarseMesh::map(const Cell &cell, const ReferenceGrid &grid,
                     std::vector<MappedPoint> &points) const
{
  cells[cell.tree].map(positions, space_dimension, cell, grid, points);
}
} // namespace residua
