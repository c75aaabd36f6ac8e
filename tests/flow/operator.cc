#include "operator/jacobian.h"
#include "operator/sampler.h"
#include "plugin/registry.h"
#include "shocks/limiter.h"
#include "shocks/shock_sensor.h"
#include "solver/preconditioner.h"
#include "solver/sparse_matrix.h"
#include "space/components.h"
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
  RoughFlow(const int dimension, const double roughness, Keys keys,
            const CellShapes shapes = CellShapes::mixed)
    : random({dimension, dimension + 2U, shapes, 1, 3})
    , space(*random.space)
  {
    keys.insert(keys.end(), {"Equation/Mach number=0.45", "Equation/Viscosity=1e-3",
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

const Keys capturings = {"Discretization/Shock capturing=artificial-viscosity",
                         "Discretization/Shock capturing=subcell"};

TEST(FlowOperator, ShockCapturingHasItsBlocksAndItsTranspose)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string &capturing : capturings)
    {
      RoughFlow flow(dimension, 0.05, {capturing, "Boundary default/Type=adiabatic-wall"});
      Operator form = Operator::of_method(*flow.problem, flow.random.space);
      ShockSensor(form).sense(flow.u, 0.);
      ASSERT_GT(form.dissipation().viscous_share, 0.3);
      Jacobian<double> jacobian = linearise(form, flow.u, 0.);
      const std::array vectors = {random_vector(flow.space, 2), random_vector(flow.space, 3)};
      std::array<Vector, 2> images;
      for (const int i : {0, 1})
      {
        jacobian.apply(vectors[i], images[i]);
        Vector by_matrix;
        multiply(*form.trial_space().preconditioners().assemble(jacobian), vectors[i], by_matrix);
        EXPECT_LT(relative_difference(by_matrix, images[i]), 1e-12) << dimension << capturing;
        jacobian.transpose();
      }
      const Communicator &ranks = flow.space.ranks();
      EXPECT_NEAR(dot(ranks, images[0], vectors[1]) / dot(ranks, vectors[0], images[1]), 1., 1e-11);
    }
}

/// The shares come from a rough state, and differ from cell to cell.
TEST(FlowOperator, SubcellsConserveAndKeepAUniformFlowOnCurvedCells)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string points : {"0", "1"})
    {
      const Keys keys = {capturings[1], "Boundary default/Type=far-field",
                         "Discretization/Extra quadrature points=" + points};
      RoughFlow rough(dimension, 0.1, keys, CellShapes::curved);
      ShockSensor(*rough.form).sense(rough.u, 0.);
      ASSERT_TRUE(rough.form->dissipation().subcells);
      const Communicator &ranks = rough.space.ranks();
      Vector residual;
      std::vector<double> outflow(dimension + 2);
      rough.form->residual(rough.u, 0., residual, outflow.data());
      ranks.sum(outflow);
      const std::vector<double> sums = component_sums(rough.space, residual.data());
      for (std::size_t c = 0; c < sums.size(); ++c)
        EXPECT_NEAR(sums[c], outflow[c], 1e-12) << dimension;

      rough.form->residual(RoughFlow(dimension, 0., keys, CellShapes::curved).u, 0., residual);
      EXPECT_LT(norm(ranks, residual), 1e-11) << dimension;
    }
}

TEST(FlowOperator, HasTheExactJacobianWithEveryFluxBoundaryAndShockCapturing)
{
  const std::vector<std::pair<std::string, Keys>> variants = {
      {"vijayasundaram", {"Boundary left/Type=far-field", "Boundary right/Type=adiabatic-wall"}},
      {"roe",
       {"Boundary left/Type=inflow", "Boundary left/Total pressure=4",
        "Boundary left/Total temperature=3.7", "Boundary right/Type=outflow",
        "Boundary right/Pressure=3.4"}},
      {"hllc", {"Boundary left/Type=isothermal-wall", "Boundary right/Type=outflow"}},
      {"lax-friedrichs", {"Boundary left/Type=dirichlet", "Boundary right/Type=slip-wall"}}};
  for (const int dimension : {1, 2, 3})
    for (unsigned i = 0; i < 2 * variants.size(); ++i)
    {
      auto [flux, keys] = variants[i / 2];
      keys.insert(keys.end(), {"Discretization/Flux=" + flux, "Boundary default/Type=slip-wall",
                               capturings[i % 2]});
      RoughFlow flow(dimension, 0.02, keys);
      // With so low a reference, the local Mach number counts.
      if (i % 4 == 1 || i % 4 == 2)
        flow.problem->flux->expect({0.1, true});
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
      EXPECT_LT(relative_difference(product, residuals[0]), 1e-5) << dimension << flux << i;
    }
}

TEST(FlowOperator, TheLimiterKeepsMeansAndMakesEveryPointPositive)
{
  for (const int dimension : {1, 2, 3})
  {
    RoughFlow flow(dimension, 0.8, {"Boundary default/Type=slip-wall"});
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
