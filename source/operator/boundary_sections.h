#pragma once

#include "operator/boundary_condition.h"

#include <residua/mesh.h>

namespace residua
{
/// The `Boundary NAMES` sections.
class BoundarySections
{
public:
  BoundarySections(Parameters &root, const Physics &physics, const Formula &exact);

  /// The condition of each boundary of a mesh. Throws InputError unless each has exactly one and
  /// every name exists.
  std::vector<BoundaryCondition>
  assign(const std::vector<MeshDescription::Group> &boundaries) const;

private:
  struct Section
  {
    std::string names;
    Location where;
    BoundaryCondition condition;
  };

  std::vector<Section> sections;
  Location mesh_section;
};
} // namespace residua
