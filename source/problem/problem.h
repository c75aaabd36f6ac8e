#pragma once

#include "mesh/coarse/coarse_mesh.h"
#include "problem/capacity.h"
#include "problem/convection_settings.h"
#include "problem/data_formulas.h"
#include "problem/quantity_sections.h"

#include <residua/discretization.h>

namespace residua
{
/// The equation, its data and its discretization: all that the operator needs besides a space.
class Problem
{
public:
  /// Reads the keys that all equations and all methods have.
  Problem(Parameters &root, std::shared_ptr<const Physics> physics,
          std::shared_ptr<const Discretization> discretization,
          std::shared_ptr<const Elements> elements, const RunKind &run = {});

  /// The same data for other terms with the same components. `original` must outlive it.
  Problem(const Problem &original, std::shared_ptr<const Physics> physics);

  /// Gives each boundary its condition. Throws InputError if the sections do not fit the mesh.
  void attach(const std::vector<BoundaryGroup> &groups);

  /// Hands each condition the integral of its profile. Throws InputError unless that is positive.
  void integrate_profiles(const CoarseMesh &mesh);

  const std::shared_ptr<const Physics> physics;
  const std::shared_ptr<const Discretization> discretization;
  const std::shared_ptr<const Elements> elements;
  const Regime regime;
  const std::vector<std::string> components;
  const Variables variables;
  /// The derivatives of the variables, as [component][variable]; empty if they are the components.
  const Formula variable_slopes;
  /// The names of what must stay positive.
  const std::vector<std::string> positives;
  /// In the variables; empty if the case has none.
  const Formula exact;
  /// The same in the components; and with their derivatives.
  const Formula exact_components;
  const Formula exact_with_gradient;
  Capacity capacity;
  const Forcing forcing;
  const std::vector<PointSource> point_sources;
  const BoundarySections sections;
  DataFormulas data;
  std::vector<QuantitySection> quantities;
  /// The numbers of those that `Adaptivity/Goal` names.
  const std::vector<unsigned> goals;
  const std::vector<OutputField> extra_fields;
  /// Null for none.
  const std::shared_ptr<const ShockCapturing> capturing;
  /// Null for the equation's own.
  const std::shared_ptr<NumericalFlux> flux;
  /// Null for the standard volume terms.
  const EntropyTerms *const entropy;
  /// What artificial viscosity diffuses, and its derivatives; empty for the components.
  const Formula diffused;
  const Formula diffused_slopes;

  /// Of the whole problem: the source, shock capturing and the boundaries count too.
  Physics::Traits traits;
  /// For each boundary, whether it holds the solution to values that do not depend on it.
  std::vector<bool> gives_values;
  /// Whether the solvers close each component's balance to round-off, however rough their solves.
  const bool balances;
  /// The size of each component.
  std::vector<double> reference;
  /// The means of the variables in ambient_state(), or failing that at the start.
  std::vector<double> ambient_means;
  /// The Mach number that the flow is known to reach, which may be 0; 1 for other equations.
  double mach = 1.;

  /// Empty unless they are to be kept.
  std::optional<Bounds> bounds;

  /// Whether a Limiter has anything to do.
  bool is_limited() const { return capturing || bounds; }

  /// Sets `mach`, unless the user has.
  void expect_mach_number(double found);

  /// The variables of the undisturbed state, from the equation or a boundary; empty if unknown.
  Formula ambient_state() const;

  /// The Gauss points a direction beyond p + 1.
  int extra_points(const CoarseMesh &mesh) const;

  const Boundary &condition(const unsigned boundary) const
  {
    return *conditions[boundary]->condition;
  }
  Boundary &changing_condition(const unsigned boundary) const
  {
    return *conditions[boundary]->condition;
  }
  const Parameters &boundary_keys(const unsigned boundary) const
  {
    return conditions[boundary]->keys;
  }

  /// By the number that faces have.
  const Contact &contact(const unsigned number) const { return sections.contacts[number - 1]; }

  bool source_depends_on_time() const
  {
    return forcing.origin().depends_on(Variable::t) ||
           (forcing.is_manufactured() && !traits.autonomous);
  }

  /// Whether the Jacobian, and that of what is stored, depends on neither the state nor the time.
  bool has_constant_jacobian() const;

private:
  std::optional<int> given_extra_points;
  std::optional<double> given_mach;
  std::vector<const BoundarySection *> conditions;
};
} // namespace residua
