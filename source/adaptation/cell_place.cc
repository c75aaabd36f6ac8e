#include "adaptation/cell_place.h"

#include "mesh/coarse/boundary_groups.h"
#include "mesh/simplex.h"

namespace residua
{
Coordinates centre_of(const LocalMesh &mesh, const unsigned cell)
{
  const Cell &own = mesh.cells[cell];
  const int dim = mesh.dimension();
  Coordinates middle = {};
  for (int d = 0; d < dim; ++d)
    middle[d] = own.is_simplex ? (dim - d) / (dim + 1.) : 0.5;
  return mesh.coarse->map(own, to_reference(own, middle)).x;
}

std::vector<Coordinates> corners_of(const LocalMesh &mesh, const unsigned cell)
{
  const Cell &own = mesh.cells[cell];
  std::vector<Coordinates> corners;
  for (unsigned k = 0; k < 1U << mesh.dimension(); ++k)
    if (!own.is_simplex || corner_at(vertex_at(k)) == k)
      corners.push_back(
          mesh.coarse->map(own, {1. * (k & 1U), 1. * (k >> 1 & 1U), 1. * (k >> 2)}).x);
  return corners;
}

std::vector<MeshDescription::Group> boundaries_of(const LocalMesh &mesh, const unsigned cell)
{
  std::vector<unsigned> touched;
  for (auto face = std::partition_point(mesh.faces.begin(), mesh.faces.end(),
                                        [&](const Face &other) { return other.inner.cell < cell; });
       face != mesh.faces.end() && face->inner.cell == cell; ++face)
    if (face->kind == Face::Kind::boundary)
      touched.push_back(face->boundary);
  if (touched.empty())
    return {};
  std::vector<MeshDescription::Group> groups;
  for (const BoundaryGroup &group : shown_groups(mesh.coarse->boundary_groups()))
    if (std::any_of(touched.begin(), touched.end(),
                    [&](const unsigned boundary) { return group.holds(boundary); }))
      groups.push_back({group.id, group.name});
  return groups;
}
} // namespace residua
