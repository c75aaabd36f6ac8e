#include "problem/problem.h"

#include "base/text.h"
#include "plugin/registry.h"
#include "problem/boundary_integral.h"
#include "problem/physics_lists.h"

#include "problem/extra_fields.h"
#include "problem/goal_list.h"
#include <algorithm>
#include <cmath>
#include <map>

namespace residua
{
namespace
{
std::unique_ptr<NumericalFlux> read_flux(Parameters section, const Physics &physics)
{
  const std::string name =
      section.text("Flux", physics.default_flux(),
                   "The numerical flux's plugin, or own for that of the equation.");
  if (equal_but_for_case(name, "own"))
    return nullptr;
  auto flux = make_plugin<NumericalFlux>(name, section, section.location("Flux"), "lax-friedrichs");
  if (const std::string objection = flux->attach(physics); !objection.empty())
    section.reject("Flux", "'" + name + "' does not fit the equation: " + objection);
  return flux;
}

std::unique_ptr<ShockCapturing> read_capturing(Parameters section, const Physics::Traits &traits,
                                               const Elements &elements)
{
  const std::string key = "Shock capturing";
  std::string name = section.text(
      key, "auto",
      "Its plugin, or none. auto: artificial-viscosity for an equation that forms shocks.");
  name = spelled_as(name, {"auto", "none"}).value_or(name);
  if (name == "auto")
    name = traits.forms_shocks && elements.captures_shocks() ? "artificial-viscosity" : "none";
  else if (name != "none" && !elements.captures_shocks())
    section.reject(key, elements.has_jumps()
                            ? "this Method has none."
                            : "it works from the jumps between cells, and this Method has none.");
  return name == "none" ? nullptr
                        : make_plugin<ShockCapturing>(name, section, section.location(key));
}

/// Of a problem whose earlier members are set.
Physics::Traits traits_of(const Problem &problem)
{
  Physics::Traits traits = problem.forcing.traits();
  traits.linear = traits.linear && !problem.capturing;
  for (const Contact &contact : problem.sections.contacts)
  {
    traits.linear = traits.linear && !contact.formula.depends_on(Variable::state);
    traits.uniform = traits.uniform && !contact.formula.depends_on_place();
    traits.autonomous = traits.autonomous && !contact.formula.depends_on(Variable::t);
  }
  return traits;
}

std::shared_ptr<const Physics> checked(std::shared_ptr<const Physics> physics,
                                       const Parameters &section)
{
  if (const std::string fault = fault_in_lists(*physics); !fault.empty())
    section.fail(section.location("Name"), "the equation's plugin is at fault: " + fault);
  return physics;
}
} // namespace

Problem::Problem(Parameters &root, std::shared_ptr<const Physics> physics_,
                 std::shared_ptr<const Discretization> discretization_,
                 std::shared_ptr<const Elements> elements_, const Regime regime_)
  : physics(checked(std::move(physics_), root.subsection("Equation")))
  , discretization(std::move(discretization_))
  , elements(std::move(elements_))
  , regime(regime_)
  , components(physics->components())
  , variables(physics->variables())
  , variable_slopes(state_derivatives(variables.from_components))
  , positives(physics->positive_quantities())
  , exact(root.subsection("Equation")
              .formula("Exact solution", "",
                       "If known: gives the errors, and the data for 'exact' and 'manufactured'.",
                       {{static_cast<unsigned>(components.size())}}))
  , exact_components(variables.components_of(exact))
  , exact_with_gradient(with_gradient(exact_components, root.dimension()))
  , capacity(root.subsection("Equation"), *physics, regime)
  , forcing(root.subsection("Equation"), *physics, exact_components, regime, capacity.formula)
  , point_sources(read_point_sources(root.subsection("Equation"), components.size()))
  , sections(root, *physics, exact)
  , data(root.subsection("Equation"), *physics, forcing, point_sources, sections.contacts)
  , quantities(read_quantities(root, *physics))
  , goals(read_goals(root.subsection("Adaptivity"), quantities, point_sources, regime))
  , extra_fields(read_extra_fields(root.subsection("Output"), *physics))
  , capturing(read_capturing(root.subsection("Discretization"), physics->traits(), *elements))
  , flux(read_flux(root.subsection("Discretization"), *physics))
  , traits(traits_of(*this))
  , balances(capacity.exists() || std::any_of(quantities.begin(), quantities.end(),
                                              [](const QuantitySection &quantity)
                                              { return quantity.traits.needs_balance; }))
  , reference(physics->reference_values())
  , given_extra_points(
        root.subsection("Discretization")
            .integer_or_auto("Extra quadrature points", 0, 12,
                             "Gauss points a direction beyond p + 1. auto: none for a "
                             "linear equation with constant coefficients on straight cells, else "
                             "one, or what the Method needs."))
{
  Parameters equation = root.subsection("Equation");
  if (root.is_axisymmetric() && traits.has_vectors && !traits.has_hoop_terms)
    root.reject("Coordinates", "the equation's plugin has vectors, but not their hoop terms.");
  if (capacity.exists() && capturing)
    equation.reject("Capacity", "it needs Discretization/Shock capturing = none.");
  for (const Contact &contact : sections.contacts)
    if (!elements->has_jumps())
      Parameters(contact.keys)
          .reject("Type", "the solution jumps at a contact, which this Method's cannot. Use sipg.");
}

Problem::Problem(const Problem &original, std::shared_ptr<const Physics> physics_)
  : physics(std::move(physics_))
  , discretization(original.discretization)
  , elements(original.elements)
  , regime(original.regime)
  , components(original.components)
  , variables(original.variables)
  , variable_slopes(original.variable_slopes)
  , positives(original.positives)
  , exact(original.exact)
  , exact_components(original.exact_components)
  , exact_with_gradient(original.exact_with_gradient)
  , capacity(original.capacity)
  , forcing(original.forcing.beside(*physics))
  , point_sources(original.point_sources)
  , sections(original.sections)
  , data(original.data)
  , quantities(original.quantities)
  , goals(original.goals)
  , extra_fields(original.extra_fields)
  , capturing(original.capturing)
  , flux(original.flux)
  , traits(traits_of(*this))
  , gives_values(original.gives_values)
  , balances(original.balances)
  , reference(original.reference)
  , ambient_means(original.ambient_means)
  , given_extra_points(original.given_extra_points)
  , conditions(original.conditions)
{
}

void Problem::attach(const std::vector<BoundaryGroup> &groups)
{
  conditions = sections.assign(groups);
  data.attach(conditions);
  gives_values.clear();
  for (const BoundarySection *section : conditions)
    gives_values.push_back(section->condition->traits().prescribes_state);
}

void Problem::integrate_profiles(const CoarseMesh &mesh)
{
  std::map<const BoundarySection *, double> integrals;
  for (unsigned boundary = 0; boundary < conditions.size(); ++boundary)
    if (const Formula profile = condition(boundary).profile(); profile.size() > 0)
      integrals[conditions[boundary]] += boundary_integral(mesh, boundary, profile);
  for (const auto &[section, integral] : integrals)
  {
    if (!(integral > 0. && std::isfinite(integral)))
      throw InputError(section->keys.location("Profile"),
                       "the integral of Profile over this boundary must be positive.");
    section->condition->set_profile_integral(integral);
  }
}

int Problem::extra_points(const CoarseMesh &mesh) const
{
  if (given_extra_points)
    return *given_extra_points;
  return std::max(
      traits.linear && traits.uniform && mesh.highest_order() == 1 && !mesh.is_axisymmetric() ? 0
                                                                                              : 1,
      elements->least_extra_points(*this, mesh));
}

bool Problem::has_constant_jacobian() const
{
  return traits.linear && traits.autonomous && !capacity.depends_on_state() &&
         std::all_of(conditions.begin(), conditions.end(),
                     [](const BoundarySection *section)
                     { return section->condition->traits().autonomous; });
}

Formula Problem::ambient_state() const
{
  const Formula own = physics->ambient_state();
  return own.size() > 0 ? own : sections.ambient_state();
}
} // namespace residua
