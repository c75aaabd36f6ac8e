#include "operator/problem.h"

#include "plugin/registry.h"

#include <algorithm>

namespace residua
{
namespace
{
std::unique_ptr<NumericalFlux> read_flux(Parameters section, const Physics &physics)
{
  const std::string name =
      section.text("Flux", physics.default_flux(),
                   "The numerical flux's plugin, or own for that of the equation.");
  if (name == "own")
    return nullptr;
  auto flux = make_plugin<NumericalFlux>(name, section, section.location("Flux"));
  if (const std::string objection = flux->attach(physics); !objection.empty())
    section.reject("Flux", "'" + name + "' does not fit the equation: " + objection);
  return flux;
}

std::unique_ptr<ShockCapturing> read_capturing(Parameters section, const Physics::Traits &traits)
{
  const std::string key = "Shock capturing";
  std::string name = section.text(
      key, "auto",
      "Its plugin, or none. auto: artificial-viscosity for an equation that forms shocks.");
  if (name == "auto")
    name = traits.forms_shocks ? "artificial-viscosity" : "none";
  return name == "none" ? nullptr
                        : make_plugin<ShockCapturing>(name, section, section.location(key));
}

Physics::Traits with_capturing(Physics::Traits traits, const bool captures)
{
  traits.linear = traits.linear && !captures;
  return traits;
}
} // namespace

Problem::Problem(Parameters &root, std::unique_ptr<const Physics> physics_,
                 std::unique_ptr<const Discretization> method_, const Regime regime_)
  : physics(std::move(physics_))
  , method(std::move(method_))
  , regime(regime_)
  , components(physics->components())
  , variables(physics->variables())
  , variable_slopes(state_derivatives(variables.from_components))
  , positives(physics->positive_quantities())
  , exact(root.subsection("Equation")
              .formula("Exact solution", "",
                       "If known: gives the errors, and the data for 'exact' and 'manufactured'.",
                       {{static_cast<unsigned>(components.size())}}))
  , forcing(root.subsection("Equation"), *physics, variables.components_of(exact), regime)
  , capturing(read_capturing(root.subsection("Discretization"), physics->traits()))
  , traits(with_capturing(forcing.traits(), capturing != nullptr))
  , flux(read_flux(root.subsection("Discretization"), *physics))
  , reference(physics->reference_values())
  , given_extra_points(
        root.subsection("Discretization")
            .integer_or_auto(
                "Extra quadrature points", 0, 12,
                "Gauss points a direction beyond p + 1. auto: none for a "
                "linear equation with constant coefficients on straight cells, else one."))
  , sections(root, *physics, exact)
{
}

bool Problem::prescribes_a_state() const
{
  return std::any_of(conditions.begin(), conditions.end(),
                     [](const BoundarySection *section)
                     { return section->condition->traits().prescribes_state; });
}

bool Problem::has_constant_jacobian() const
{
  return traits.linear && traits.autonomous &&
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
