#include "continuous_galerkin.h"
#include "operator/sampler.h"
#include "plugin/registry.h"
#include "shocks/shock_sensor.h"
#include "solver/linear_solver.h"
#include "support/scenarios.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
/// <J v, w> = <v, J^T w>, for the product and for the assembled matrix.
void expect_transpose(const Operator &form, const Vector &u)
{
  const Subspace &trial = form.trial_space();
  const Communicator &ranks = form.space().ranks();
  const Vector v = trial.of_function(random_vector(form.space(), 2));
  const Vector w = trial.of_function(random_vector(form.space(), 3));
  Jacobian<double> jacobian = linearise(form, u, Scenario::time);
  const auto image_of = [&](const Vector &unknowns)
  {
    Vector image;
    jacobian.apply(trial.function_of(unknowns), image);
    return trial.test(image);
  };
  const Vector forward = image_of(v);
  jacobian.transpose();
  const Vector backward = image_of(w);
  EXPECT_NEAR(dot(ranks, forward, w), dot(ranks, v, backward),
              1e-14 * norm(ranks, forward) * norm(ranks, w));

  Vector by_matrix;
  multiply(*trial.preconditioners().assemble(jacobian), w, by_matrix);
  combine(1., by_matrix, -1., backward);
  EXPECT_LE(norm(ranks, by_matrix), 1e-13 * norm(ranks, backward));

  jacobian.transpose();
  EXPECT_EQ(image_of(v), forward);
}

std::shared_ptr<const Elements> continuous_elements()
{
  ContinuousSpace settings;
  settings.upwinds = true;
  return ContinuousGalerkin(settings).elements();
}

std::unique_ptr<Plugin> named_equation(Parameters &section)
{
  return make_plugin(PluginKind::equation, section.text("Name", "", ""), section,
                     section.location());
}

TEST(Transpose, HoldsOnBoxesAndSimplices)
{
  std::vector<Scenario> all = scenarios_of_both_splits({6, 4, 2});
  for (const Scenario &scenario : simplex_scenarios())
    if (scenario.space.dimension == 2)
      all.push_back(scenario);
  for (const Scenario &scenario : all)
  {
    SCOPED_TRACE(testing::Message() << scenario);
    const Experiment with_jumps(scenario);
    expect_transpose(with_jumps.form, with_jumps.u);
    if (scenario.space.splits == Splits::directional)
      continue;
    const Experiment without(scenario, MPI_COMM_WORLD, continuous_elements());
    Operator form = without.form;
    form.follow_flow(without.u, Scenario::time);
    expect_transpose(form, without.u);
  }
}

TEST(Transpose, HoldsForEveryScalarEquationAndBoundaryType)
{
  const Keys boundaries = {"Boundary left/Type=robin", "Boundary right/Type=outflow",
                           "Boundary top/Type=total-flux", "Boundary default/Type=dirichlet"};
  const std::vector<std::pair<unsigned, Keys>> equations = {
      {1, {"Equation/Name=heat", "Equation/Diffusivity=2 + sin(u)", "Equation/Source=u * u_x"}},
      {1,
       {"Equation/Name=convection-diffusion", "Equation/Velocity=1 + y; -x",
        "Equation/Diffusivity=0"}},
      {1,
       {"Equation/Name=convection-diffusion", "Equation/Velocity=1 + y; -x",
        "Equation/Diffusivity=0.01", "Equation/Reaction=s"}},
      {1, {"Equation/Name=burgers"}},
      {2,
       {"Equation/Name=reacting-species", "Equation/Species=A, B",
        "Equation/Reactions=2 A -> B : 3", "Equation/Velocity=1; 0.5"}},
      {2,
       {"Equation/Name=formula", "Equation/Components=a, b", "Equation/Flux x=a * b; a",
        "Equation/Flux y=b; a^2", "Equation/Wave speed=3",
        "Equation/Viscous flux x=a_x + b_y / 4; b_x", "Equation/Viscous flux y=a_y; b_y"}}};
  for (auto [components, keys] : equations)
    for (const bool has_jumps : {true, false})
    {
      SCOPED_TRACE(keys[0]);
      const RandomSpace random({2, components, CellShapes::mixed});
      Keys all = boundaries;
      all.emplace_back(components == 1 ? "Boundary left/Coefficient=1 + s"
                                       : "Boundary left/Coefficient=1 + s; 2");
      all.insert(all.end(), keys.begin(), keys.end());
      const auto problem = make_problem(named_equation, *random.space, all,
                                        has_jumps ? std::make_shared<DiscontinuousElements>()
                                                  : continuous_elements());
      Operator form = Operator::of_method(*problem, random.space);
      const Vector u = random_vector(*random.space, 1);
      form.follow_flow(u, 0.);
      if (problem->capturing)
        ShockSensor(form).sense(u, 0.);
      EXPECT_EQ(form.upwinding() != nullptr, !has_jumps && problem->traits.convective);
      expect_transpose(form, u);
    }
}

TEST(Transpose, HoldsForFlowsWithEveryBoundaryTypeAndShocks)
{
  const std::vector<Keys> boundaries = {
      {"Boundary left/Type=far-field", "Boundary right/Type=adiabatic-wall"},
      {"Boundary left/Type=inflow", "Boundary left/Total pressure=2",
       "Boundary left/Total temperature=1.6", "Boundary right/Type=outflow",
       "Boundary right/Pressure=1.4", "Discretization/Flux=roe"},
      {"Boundary left/Type=isothermal-wall", "Boundary right/Type=outflow",
       "Discretization/Flux=hllc"},
      {"Boundary left/Type=dirichlet", "Boundary right/Type=inflow",
       "Discretization/Flux=lax-friedrichs"},
      {"Boundary left/Type=inflow", "Boundary left/Mass flow=1",
       "Boundary left/Total temperature=1.6", "Boundary right/Type=outflow",
       "Boundary right/Mass flow=1"}};
  for (const int dimension : {1, 2, 3})
    for (const bool is_viscous : {false, true})
      for (Keys keys : boundaries)
      {
        keys.insert(keys.end(), {"Equation/Mach number=0.7", "Equation/Name=euler",
                                 "Boundary default/Type=slip-wall"});
        if (is_viscous)
          keys.insert(keys.end(), {"Equation/Name=navier-stokes", "Equation/Viscosity=1e-3"});
        if (is_viscous && dimension > 1)
          keys.insert(keys.end(),
                      {"Boundary top/Type=heated-wall", "Boundary top/Heat flux=2 - T"});
        SCOPED_TRACE(testing::PrintToString(keys));
        const RandomSpace random({dimension, dimension + 2U, CellShapes::mixed, 1,
                                  dimension == 3 ? 1 : 3, 1, 1, dimension == 2 && is_viscous});
        const auto problem = make_problem(named_equation, *random.space, keys);
        Operator form = Operator::of_method(*problem, random.space);
        Vector u = interpolate(*random.space,
                               problem->variables.components_of(problem->ambient_state()), 0.);
        combine(1., u, 0.05, random_vector(*random.space, 1));
        ShockSensor(form).sense(u, 0.);
        EXPECT_GT(form.dissipation().viscous_share, 0.);
        expect_transpose(form, u);
      }
}

TEST(Transpose, IsSolvedUnderEveryPreconditioner)
{
  for (const bool has_jumps : {true, false})
    for (const bool has_simplices : {false, true})
      for (const std::string method : {"auto", "multigrid", "block-ilu", "two-level-ilu", "direct",
                                       "richardson", "jacobi", "aggregation"})
      {
        if (!has_jumps && method.find("ilu") != std::string::npos)
          continue;
        SCOPED_TRACE(method);
        const RandomSpace random({2, 1, CellShapes::distorted, 1, 2, 1, 1, has_simplices});
        const auto problem = make_problem(
            named_equation, *random.space,
            {"Equation/Name=convection-diffusion", "Equation/Velocity=2; y",
             "Equation/Diffusivity=1", "Boundary default/Type=dirichlet"},
            has_jumps ? std::make_shared<DiscontinuousElements>() : continuous_elements());
        Operator form = Operator::of_method(*problem, random.space);
        const Subspace &trial = form.trial_space();
        const Communicator &ranks = form.space().ranks();
        const Vector u(form.space().size());
        form.follow_flow(u, 0.);
        Parameters section = section_of({"Linear=" + method});
        const LinearSettings settings(section);
        Jacobian<double> jacobian = linearise(form, u, 0.);
        Jacobian<double> transposed = jacobian;
        transposed.transpose();

        // For J^T z = g, any v has <g, v> = <z, J v>.
        const Vector g = trial.represent(trial.test(random_vector(form.space(), 1)));
        Vector z;
        const unsigned iterations =
            LinearSolver(settings, form, u, 0., std::move(transposed)).solve(g, z, 1e-10);
        const Vector v = trial.function_of(trial.of_function(random_vector(form.space(), 2)));
        Vector image;
        jacobian.apply(v, image);
        EXPECT_NEAR(dot(ranks, z, image), dot(ranks, g, v), 1e-9 * norm(ranks, g) * norm(ranks, v));
        if (method == "multigrid" && !has_simplices)
        {
          EXPECT_LE(iterations, 30U);
        }
      }
}
} // namespace
} // namespace residua
