#pragma once

#include "mesh/forest/mesh.h"

#include <residua/adaptivity.h>

namespace residua
{
Coordinates centre_of(const LocalMesh &mesh, unsigned cell);
std::vector<Coordinates> corners_of(const LocalMesh &mesh, unsigned cell);
std::vector<MeshDescription::Group> boundaries_of(const LocalMesh &mesh, unsigned cell);

/// Shows where the owned cells lie, one at a time. `Interface` is CellPlace, or derives from it.
template <typename Interface>
class PlaceView : public Interface
{
public:
  explicit PlaceView(const LocalMesh &mesh_)
    : mesh(mesh_)
  {
  }

  const Interface &at(const unsigned index)
  {
    cell = index;
    return *this;
  }

  int dimension() const final { return mesh.dimension(); }
  int level() const final { return static_cast<int>(mesh.cells[cell].level()); }
  Coordinates centre() const final { return centre_of(mesh, cell); }
  std::vector<Coordinates> corners() const final { return corners_of(mesh, cell); }
  MeshDescription::Group material() const final
  {
    return mesh.coarse->material(mesh.cells[cell].tree);
  }
  std::vector<MeshDescription::Group> boundaries() const final { return boundaries_of(mesh, cell); }

protected:
  const LocalMesh &mesh;
  unsigned cell = 0;
};
} // namespace residua
