#pragma once

#include "mesh/coarse/coarse_faces.h"

#include <residua/physics.h>

namespace residua
{
struct BoundarySection
{
  std::string names;
  Parameters keys;
  std::shared_ptr<const Boundary> condition;
};

/// The `Boundary NAMES` sections.
class BoundarySections
{
public:
  BoundarySections(Parameters &root, const Physics &physics, const Formula &exact);

  /// The section of each boundary of a mesh with these groups. Throws InputError unless each has
  /// exactly one condition and every name exists.
  std::vector<const BoundarySection *> assign(const std::vector<BoundaryGroup> &groups) const;

  /// The first that any section gives; empty if none does.
  Formula ambient_state() const;

private:
  std::vector<BoundarySection> sections;
  Location mesh_section;
};

} // namespace residua
