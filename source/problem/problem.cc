#include "problem/problem.h"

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
                 std::shared_ptr<const Elements> elements_, const RunKind &run)
  : physics(checked(std::move(physics_), root.subsection("Equation")))
  , discretization(std::move(discretization_))
  , elements(std::move(elements_))
  , regime(run.regime)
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
  , capturing(read_capturing(root.subsection("Discretization"), *physics, *elements, run))
  , flux(read_flux(root.subsection("Discretization"), *physics))
  , entropy(read_volume_terms(root.subsection("Discretization"), *physics, *elements, run))
  , diffused(regime == Regime::steady ? physics->diffused_components() : Formula())
  , diffused_slopes(state_derivatives(diffused))
  , traits(traits_of(*this))
  , balances(capacity.exists() || std::any_of(quantities.begin(), quantities.end(),
                                              [](const QuantitySection &quantity)
                                              { return quantity.traits.needs_balance; }))
  , reference(physics->reference_values())
  , bounds(read_bounds(root.subsection("Discretization"), *physics, *elements, capacity.exists()))
  , given_extra_points(
        root.subsection("Discretization")
            .integer_or_auto("Extra quadrature points", 0, 12,
                             "Gauss points a direction beyond p + 1. auto: none for a "
                             "linear equation with constant coefficients on straight cells, for a "
                             "supersonic stream and for entropy-stable terms; else "
                             "one, or what the Method needs."))
{
  if (flux && !positives.empty())
    given_mach =
        root.subsection("Discretization")
            .positive_or_auto("Reference Mach number",
                              "Below 0.5, a gas's flux is corrected for slow flow, but not as for "
                              "less than this. auto: that of the stream or the start.");
  if (entropy != nullptr && given_extra_points > 0)
    root.subsection("Discretization")
        .reject("Extra quadrature points",
                "entropy-stable volume terms are taken in the nodes, so it must be 0.");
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
  , entropy(nullptr)
  , diffused(original.diffused)
  , diffused_slopes(original.diffused_slopes)
  , traits(traits_of(*this))
  , gives_values(original.gives_values)
  , balances(original.balances)
  , reference(original.reference)
  , ambient_means(original.ambient_means)
  , mach(original.mach)
  , bounds(original.bounds)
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

void Problem::expect_mach_number(const double found)
{
  mach = given_mach.value_or(found);
  if (flux)
    flux->expect({mach, regime == Regime::steady});
}

int Problem::extra_points(const CoarseMesh &mesh) const
{
  if (given_extra_points)
    return *given_extra_points;
  // Shocks set the error there, and between the nodes a polynomial may be no gas at all.
  const bool is_supersonic = capturing && mach > 1. && !mesh.has_simplices();
  if (entropy != nullptr || is_supersonic)
    return 0;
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
