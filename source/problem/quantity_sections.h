#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <residua/quantity.h>

#include <memory>

namespace residua
{
/// A `Quantity NAME` section.
struct QuantitySection
{
  QuantitySection(std::string name, Parameters keys);

  /// Finds what `On` names. Throws InputError.
  void attach(const CoarseMesh &mesh);

  bool is_on_boundary() const { return !faces.boundaries.empty(); }

  std::string name;
  Parameters keys;
  std::shared_ptr<Quantity> plugin;
  Quantity::Traits traits;
  Coordinates point = {};
  std::vector<std::string> on;

  /// What those name: faces, or else materials; or neither, for the domain.
  BoundaryGroup faces;
  std::vector<MeshDescription::Group> materials;
};

/// Also tells Parameters::solution_formula() what it can name.
std::vector<QuantitySection> read_quantities(Parameters &root, const Physics &physics);
} // namespace residua
