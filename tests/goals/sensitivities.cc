#include "goal_case.h"

namespace
{
/// `settings` use the definition `a`. On a fixed mesh, the derivative is that of the reported
/// value.
void expect_difference(const Settings &settings, const double a)
{
  SCOPED_TRACE(testing::PrintToString(settings));
  const auto run_at = [&](const double value)
  {
    return run_settings(settings + Settings{fmt::format("Definitions=a = {}; b = a^2", value),
                                            "Adaptivity/Sensitivities=a"});
  };
  const double step = 1e-4 * a;
  const double difference =
      (value_of(run_at(a + step), "q") - value_of(run_at(a - step), "q")) / (2. * step);
  EXPECT_NEAR(run_at(a)["/sensitivities/q/a"] / difference, 1., 1e-6);
}

TEST(Sensitivities, MatchDifferencesForAllKindsOfData)
{
  const Settings plate = torsion + Settings{"Equation/Name=convection-diffusion",
                                            "Equation/Velocity=2; y", "Equation/Diffusivity=1"};
  const std::vector<Settings> data = {
      {"Equation/Diffusivity=1 + b * x"},
      {"Equation/Diffusivity=1 + 30 * a * x * u^2", "Equation/Velocity=0; 0"},
      {"Equation/Velocity=a; b", "Equation/Source=sin(a * x)"},
      {"Boundary left/Value=a * y * (1 - y)"},
      {"Boundary top/Type=neumann", "Boundary top/Value=1 - a * (1 + u)^4"},
      {"Mesh/Upper corner=a, 1"},
      {"Equation/Point sources=a / 2, 0.3 : b"}};
  for (const Settings &space : {Settings(), continuous + triangles})
    for (const Settings &own : {goal("flux", {"On=left"}), goal("mean", {"Value=a * u^2 + u_x"})})
      for (const Settings &more : data)
        expect_difference(plate + space + own + more, 0.8);
}

TEST(Sensitivities, MatchDifferencesForAFlow)
{
  const Settings flow =
      Settings{"Mesh/Generator=bump",         "Equation/Name=navier-stokes",
               "Equation/Mach number=a / 2",  "Equation/Reynolds number=100 * b",
               "Boundary left/Type=inflow",   "Boundary right/Type=outflow",
               "Boundary top/Type=slip-wall", "Boundary bottom/Type=adiabatic-wall",
               "Discretization/Degree=1",     "Discretization/Shock capturing=none"};
  expect_difference(flow + goal("drag", {"On=bottom"}), 0.8);
}

/// Two layers of conductivities k and 1 meet at x = s, and pass 1 / (s / k + 1 - s).
TEST(Sensitivities, FollowAnInterfaceAlongWhichTheMeshIsCut)
{
  const Summary run =
      run_settings(goal("flux", {"On=right"}) + within(1e-8) +
                   Settings{"Definitions=k = 0.2; s = 0.37", "Equation/Diffusivity=x < s ? k : 1",
                            "Boundary left/Value=1", "Boundary right/Value=0",
                            "Boundary default/Type=neumann", "Adaptivity/Sensitivities=k, s"});
  const double flux = 1. / (0.37 / 0.2 + 0.63);
  EXPECT_NEAR(run["/sensitivities/q/k"], flux * flux * 0.37 / 0.04, 1e-8);
  EXPECT_NEAR(run["/sensitivities/q/s"], flux * flux * -4., 1e-8);
}

/// The heat is a^2 / 2. The pieces follow the jump at x = a exactly, but not the slanted one.
TEST(Sensitivities, FollowAJumpInASource)
{
  const Settings plate = goal("flux", {"On=left"}) + within(1e-4) +
                         Settings{"Definitions=a = 0.3", "Boundary default/Type=neumann",
                                  "Boundary left/Value=0", "Adaptivity/Sensitivities=a"};
  const auto derivative = [&](const std::string &source)
  { return run_settings(plate + Settings{"Equation/Source=" + source})["/sensitivities/q/a"]; };
  EXPECT_NEAR(derivative("x * (x < a)"), 0.3, 1e-8);
  EXPECT_NEAR(derivative("x + y < a"), 0.3, 0.02 * 0.3);
}

/// Couette's flow gives half of the work mu U^2 to each wall. Its pressure is that of the mass that
/// the walls keep in.
TEST(Sensitivities, HoldTheMassOfAClosedFlow)
{
  const Summary run =
      run_shipped("navier_stokes/couette.prm",
                  quantity("p", "mean", {"Value=p"}) +
                      Settings{"Adaptivity/Goal=heat, p", "Adaptivity/Sensitivities=U, P"});
  EXPECT_NEAR(run["/sensitivities/heat/U"] / (0.417 * 300.), 1., 1e-6);
  EXPECT_NEAR(run["/sensitivities/p/P"], 1., 1e-6);
  EXPECT_NEAR(run["/sensitivities/p/U"], 0., 1e-5);
}

TEST(Sensitivities, AreRefusedWithTheCause)
{
  const Settings plate =
      torsion + goal("mean") +
      Settings{"Definitions=a = 0.3; n = 2; f = x", "Adaptivity/Sensitivities=a"};
  const std::vector<std::pair<Settings, std::string>> cases = {
      {{"Adaptivity/Goal="}, "derivatives of goals"},
      {{"Adaptivity/Sensitivities=aa"}, "not among the Definitions"},
      {{"Adaptivity/Sensitivities=f"}, "not a constant"},
      {{"Adaptivity/Sensitivities=n", "Mesh/Cells=n"}, "no derivative by 'n'"},
      {{"Equation/Diffusivity=x^2 + y^2 < a ? 5 : 1"}, "moves through the cells"}};
  for (const auto &[settings, cause] : cases)
    EXPECT_TRUE(contains(refusal_of(plate + settings), cause));
}
} // namespace
