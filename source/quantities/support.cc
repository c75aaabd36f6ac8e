#include "quantities/support.h"

#include <algorithm>

namespace residua
{
namespace
{
bool covers(const QuantitySection &quantity, const LocalMesh &mesh, const unsigned cell)
{
  const MeshDescription::Group &own = mesh.coarse->material(mesh.cells[cell].tree);
  return quantity.materials.empty() ||
         std::any_of(quantity.materials.begin(), quantity.materials.end(),
                     [&](const MeshDescription::Group &material)
                     { return material.id == own.id && material.name == own.name; });
}
} // namespace

std::vector<Region> support_of(const QuantitySection &quantity, const Space &space)
{
  if (quantity.is_on_boundary())
  {
    std::vector<unsigned> faces;
    for (const unsigned boundary : quantity.faces.boundaries)
      for (const unsigned face : faces_on(space.mesh(), boundary))
        faces.push_back(face);
    return face_regions(space, faces, extra_points_of_quantities);
  }
  std::vector<Region> regions = cell_regions(space, extra_points_of_quantities);
  regions.erase(std::remove_if(regions.begin(), regions.end(),
                               [&](const Region &region)
                               { return !covers(quantity, space.mesh(), region.cell); }),
                regions.end());
  return regions;
}
} // namespace residua
