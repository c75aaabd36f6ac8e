#pragma once

#include "curving/true_shape.h"

#include <residua/parameters.h>

namespace residua
{
/// `Mesh/Surfaces`: boundaries, each with a formula whose zero set it stands for.
class FormulaSurfaces
{
public:
  explicit FormulaSurfaces(Parameters &section);

  bool empty() const { return surfaces.empty(); }

  /// It takes its other surfaces from `rest`, unless that is null. Throws InputError if the mesh
  /// has no such boundaries.
  std::unique_ptr<TrueShape> on(const MeshDescription &mesh, const TrueShape *rest) const;

  const Location where;

private:
  class Shape;

  struct Surface
  {
    std::vector<std::string> boundaries;
    /// With its gradient.
    Formula formula;
  };

  std::vector<Surface> surfaces;
};
} // namespace residua
