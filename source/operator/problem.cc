#include "operator/problem.h"

#include <algorithm>

namespace residua
{
Problem::Problem(Parameters &root, std::unique_ptr<const Physics> physics_,
                 std::unique_ptr<const Discretization> method_, const Regime regime_)
  : physics(std::move(physics_))
  , method(std::move(method_))
  , regime(regime_)

  , components(physics->components())
  , exact(root.subsection("Equation")
              .formula("Exact solution", "",
                       "If known: gives the errors, and the data for 'exact' and 'manufactured'.",
                       {{static_cast<unsigned>(components.size())}}))
  , forcing(root.subsection("Equation"), *physics, exact, regime)
  , traits(forcing.traits())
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
                     [](const BoundaryCondition &condition)
                     { return condition.prescribes_state(); });
}

bool Problem::has_constant_jacobian() const
{
  return traits.linear && traits.autonomous &&
         std::all_of(conditions.begin(), conditions.end(),
                     [](const BoundaryCondition &condition) { return condition.is_autonomous(); });
}
} // namespace residua
