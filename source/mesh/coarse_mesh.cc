#include "mesh/coarse_mesh.h"

#include "mesh/description_checks.h"
#include "mesh/edge_alignment.h"
#include "mesh/periodic_faces.h"

#include <algorithm>
#include <utility>

namespace residua
{
CoarseMesh::CoarseMesh(MeshDescription description, const int dimension, const Location &origin,
                       const Periodicity &periodicity)
  : space_dimension(dimension)
{
  check_and_tidy(description, dimension, origin);

  cells.reserve(description.cells.size());
  for (const MeshDescription::Cell &described : std::exchange(description.cells, {}))
  {
    CoarseCell &cell = cells.emplace_back();
    std::copy(described.nodes.begin(), described.nodes.end(), cell.nodes.begin());
    cell.label = described.label;
  }

  turned = turn_inverted_cells(cells, description.nodes, dimension, origin);
  if (dimension > 1)
    align_edges(cells, description.nodes.size(), dimension, origin);
  connectivity = connect_cells(cells, description, origin);
  join_periodic_faces(periodicity, cells, description.nodes, dimension, connectivity);

  positions = std::move(description.nodes);
  diagonal = diameter_of(positions);
  affine.reserve(cells.size());
  for (std::uint32_t tree = 0; tree < cells.size(); ++tree)
    affine.push_back(is_parallelepiped(corners(tree)));
}

Corners CoarseMesh::corners(const std::uint32_t tree) const
{
  return cells[tree].corners(positions, space_dimension);
}

void CoarseMesh::map(const Cell &cell, const ReferenceGrid &grid,
                     std::vector<MappedPoint> &points) const
{
  map_multilinear(corners(cell.tree), space_dimension, cell, grid, points);
}
} // namespace residua
