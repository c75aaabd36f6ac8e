#include "operator/jacobian.h"
#include "operator/sampler.h"
#include "plugin/registry.h"
#include "shocks/limiter.h"
#include "shocks/shock_sensor.h"
#include "support/random_space.h"
#include "support/relative_difference.h"
#include "support/test_problem.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
std::unique_ptr<Plugin> navier_stokes(Parameters &section)
{
  return make_plugin(PluginKind::equation, "navier-stokes", section, section.location());
}

/// A viscous flow with a rough state on a random hp mesh.
struct RoughFlow
{
  RoughFlow(const int dimension, const double roughness, Keys keys)
    : random({dimension, dimension + 2U, CellShapes::mixed, 1, 3})
    , space(*random.space)
  {
    keys.insert(keys.end(), {"Equation/Mach number=0.7", "Equation/Viscosity=1e-3",
                             "Equation/Viscosity law=sutherland"});
    problem = make_problem(navier_stokes, space, keys);
    form.emplace(*problem, random.space);
    u = interpolate(space, problem->variables.components_of(problem->ambient_state()), 0.);
    combine(1., u, roughness, random_vector(space, 1));
  }

  RandomSpace random;
  const Space &space;
  std::unique_ptr<const Problem> problem;
  std::optional<Operator> form;
  Vector u;
};

TEST(FlowOperator, HasTheExactJacobianWithEveryFluxBoundaryAndShockCapturing)
{
  const std::vector<std::pair<std::string, Keys>> variants = {
      {"vijayasundaram", {"Boundary left/Type=far-field", "Boundary right/Type=adiabatic-wall"}},
      {"roe",
       {"Boundary left/Type=inflow", "Boundary left/Total pressure=2",
        "Boundary left/Total temperature=1.6", "Boundary right/Type=outflow",
        "Boundary right/Pressure=1.4"}},
      {"hllc", {"Boundary left/Type=isothermal-wall", "Boundary right/Type=outflow"}},
      {"lax-friedrichs", {"Boundary left/Type=dirichlet", "Boundary right/Type=slip-wall"}}};
  for (const int dimension : {1, 2, 3})
    for (auto [flux, keys] : variants)
    {
      keys.insert(keys.end(), {"Discretization/Flux=" + flux, "Boundary default/Type=slip-wall"});
      RoughFlow flow(dimension, 0.02, keys);
      ShockSensor(*flow.form).sense(flow.u, 0.);
      const Vector direction = random_vector(flow.space, 2);
      Vector product;
      linearise(*flow.form, flow.u, 0.).apply(direction, product);

      // So short a step crosses none of the fluxes' kinks.
      constexpr double step = 1e-9;
      std::array<Vector, 2> residuals;
      for (const int side : {0, 1})
      {
        Vector state = flow.u;
        combine(1., state, side == 0 ? step : -step, direction);
        flow.form->residual(state, 0., residuals[side]);
      }
      combine(0.5 / step, residuals[0], -0.5 / step, residuals[1]);
      EXPECT_LT(relative_difference(product, residuals[0]), 1e-5) << dimension << flux;
    }
}

TEST(FlowOperator, TheLimiterKeepsMeansAndMakesEveryPointPositive)
{
  for (const int dimension : {1, 2, 3})
  {
    RoughFlow flow(dimension, 0.6, {"Boundary default/Type=slip-wall"});
    const auto survey = [&]
    {
      std::vector<Pack> values;
      double least = 1.;
      double energy = 0.;
      sample_cells(flow.space, flow.u, 0., 9,
                   [&](const CellSamples &cells)
                   {
                     const std::size_t count = std::size_t{cells.at.size} * Pack::width;
                     flow.problem->physics->positives(cells.at, room(values, 2 * cells.at.size));
                     least = std::min(least, *std::min_element(numbers(values.data()),
                                                               numbers(values.data()) + 2 * count));
                     energy += local_dot(numbers(cells.weights),
                                         numbers(cells.at.u) + (dimension + 1) * count, count);
                   });
      return std::pair(flow.space.ranks().min(least), flow.space.ranks().sum(energy));
    };
    const auto before = survey();
    ASSERT_LT(before.first, 0.);
    ASSERT_TRUE(Limiter(*flow.form).limit(flow.u));
    EXPECT_GT(survey().first, 0.);
    EXPECT_NEAR(survey().second / before.second, 1., 1e-13);
  }
}
} // namespace
} // namespace residua
