#pragma once

#include "mesh/coarse_mesh.h"
#include "operator/boundary_sections.h"
#include "operator/forcing.h"

#include <residua/discretization.h>

namespace residua
{
/// The equation, its data and its discretization: all that the operator needs besides a space.
class Problem
{
public:
  /// Reads the keys that all equations and all methods have.
  Problem(Parameters &root, std::unique_ptr<const Physics> physics,
          std::unique_ptr<const Discretization> method, Regime regime = Regime::steady);

  /// Gives each boundary its condition. Throws InputError if the sections do not fit the mesh.
  void attach(const std::vector<MeshDescription::Group> &boundaries)
  {
    conditions = sections.assign(boundaries);
  }

  const std::unique_ptr<const Physics> physics;
  const std::unique_ptr<const Discretization> method;
  const Regime regime;
  const std::vector<std::string> components;
  /// Empty if the case has none.
  const Formula exact;
  const Forcing forcing;
  const Physics::Traits traits;

  /// The Gauss points a direction beyond p + 1.
  int extra_points(const CoarseMesh &mesh) const
  {
    return given_extra_points.value_or(
        traits.linear && traits.uniform && mesh.highest_order() == 1 ? 0 : 1);
  }

  const BoundaryCondition &condition(const unsigned boundary) const { return conditions[boundary]; }

  bool prescribes_a_state() const;

  /// Whether the Jacobian depends on neither the state nor the time.
  bool has_constant_jacobian() const;

private:
  std::optional<int> given_extra_points;
  BoundarySections sections;
  std::vector<BoundaryCondition> conditions;
};
} // namespace residua
