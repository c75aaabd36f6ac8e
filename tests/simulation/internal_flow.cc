#include "modelling.h"

namespace
{
/// Air in a pipe of radius 0.1 m.
const Settings pipe = Settings{"Coordinates=axisymmetric",
                               "Mesh/Upper corner=1, 0.1",
                               "Mesh/Cells=4, 1",
                               "Equation/Name=euler",
                               "Equation/Gas constant=287",
                               "Equation/Initial condition=1.2; 10; 0; 1e5",
                               "Boundary left/Type=inflow",
                               "Boundary left/Total temperature=300",
                               "Boundary right/Type=outflow",
                               "Boundary top/Type=slip-wall"} +
                      quantity("in", "flux", {"On=left"}) + quantity("out", "flux", {"On=right"}) +
                      quantity("mach", "mean", {"Value=mach"});

/// At Mach 1/2, with the static pressure 1e5 Pa.
constexpr double cooling = 1. / 1.05;
const double mass_flow = M_PI * 0.01 * 1e5 * 0.5 * std::sqrt(1.4 / (287. * 300. * cooling));

TEST(InternalFlow, AMassFlowGivesTheMachNumberOfGasDynamics)
{
  for (const Settings &ends :
       {Settings{fmt::format("Boundary left/Mass flow={}", mass_flow),
                 "Boundary right/Pressure=1e5"},
        {fmt::format("Boundary right/Mass flow={}", mass_flow),
         fmt::format("Boundary left/Total pressure={}", 1e5 * std::pow(cooling, -3.5))}})
  {
    const Summary summary = run_settings(pipe + ends);
    EXPECT_NEAR(value_of(summary, "mach"), 0.5, 1e-8);
    EXPECT_NEAR(value_of(summary, "in"), -mass_flow, 1e-10);
    EXPECT_NEAR(value_of(summary, "out"), mass_flow, 1e-10);
  }
}

TEST(InternalFlow, MoreThanAChokedFlowIsNoSolution)
{
  EXPECT_THROW(run_settings(pipe + Settings{"Boundary left/Total pressure=1e5",
                                            "Boundary right/Mass flow=8"}),
               residua::ComputationError);
}

/// Hagen and Poiseuille's pressure gradient is 8 mu Q / (pi R^4).
TEST(InternalFlow, AProfileSpreadsIt)
{
  const Summary summary = run_settings(
      pipe + quantity("gradient", "point", {"Point=0.4, 0.03", "Value=p_x * rho"}) +
      Settings{"Equation/Name=navier-stokes", "Equation/Viscosity=0.05", "Discretization/Degree=4",
               "Mesh/Refinements=1", "Boundary top/Type=isothermal-wall",
               "Boundary top/Temperature=300", "Boundary left/Mass flow=0.1",
               "Boundary left/Profile=0.01 - y^2", "Boundary right/Pressure=1e5"});
  EXPECT_NEAR(value_of(summary, "in"), -0.1, 1e-13);
  EXPECT_NEAR(value_of(summary, "gradient") / (-8. * 0.05 * 0.1 / (M_PI * 1e-4)), 1., 0.005);
}

/// Its coarse cells jump a little, but only where the gas expands.
TEST(InternalFlow, ANozzleChokesWithoutAShock)
{
  const Summary summary = run_shipped(
      "euler/nozzle.prm", {"Adaptivity/Strategy=none", "Mesh/End=0.06",
                           "Mesh/Roof=0.01 * sqrt(1 + (x / 0.04)^2 * (x < 0 ? 2 : 0.5))"});
  EXPECT_EQ(summary["/shock_capturing/share"], 0.);
  const double choked = 3e6 * M_PI * 1e-4 * std::sqrt(1.4 / (287. * 300.)) / std::pow(1.2, 3);
  EXPECT_NEAR(value_of(summary, "mass flow") / choked, 1., 1e-3);
}

/// A gas at rest conducts with k = mu c_p / Pr = 0.35.
TEST(InternalFlow, AWallGivesItsHeatFlux)
{
  for (const std::string flux : {"0.07", "0.7 * (1.3 - T)"})
  {
    const Summary summary = run_settings(
        quantity("wall", "point", {"Point=0", "Value=temperature"}) +
        quantity("heat", "flux", {"On=right", "Component=E"}) +
        quantity("inside", "mean", {"Value=heat_flux_x"}) +
        Settings{"Dimension=1", "Mesh/Cells=4", "Discretization/Degree=5",
                 "Equation/Name=navier-stokes", "Equation/Viscosity=0.1",
                 "Equation/Prandtl number=1", "Equation/Initial condition=1; 0; 1",
                 "Boundary left/Type=heated-wall", "Boundary left/Heat flux=" + flux,
                 "Boundary right/Type=isothermal-wall", "Boundary right/Temperature=1"});
    EXPECT_NEAR(value_of(summary, "wall"), 1.2, 1e-7);
    EXPECT_NEAR(value_of(summary, "heat"), 0.07, 1e-7);
    EXPECT_NEAR(value_of(summary, "inside"), 0.07, 1e-7);
  }
}

TEST(InternalFlow, FaultsAreNamed)
{
  const Settings driven = {"Boundary left/Mass flow=1"};
  for (const auto &[settings, message] : std::vector<std::pair<Settings, std::string>>{
           {driven + Settings{"Boundary left/Total pressure=2e5"},
            "either this or 'Total pressure'"},
           {driven + Settings{"Boundary left/Total temperature="}, "needs a 'Total temperature'"},
           {driven + Settings{"Boundary left/Profile=0"}, "must be positive"},
           {{"Boundary left/Mass flow=y"}, "it is a total"},
           {{"Boundary left/Mass flow=-1"}, "cannot be negative"},
           {driven + Settings{"Boundary top/Type=heated-wall"}, "conducts no heat"}})
    EXPECT_TRUE(contains(refusal_of(pipe + settings), message));
}
} // namespace
