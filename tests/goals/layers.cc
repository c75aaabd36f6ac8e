#include "goal_case.h"
#include "support/dice.h"

namespace
{
/// The penalty lets the first cells skip the layers.
TEST(Goals, SeeLayersThatAreThinnerThanTheCells)
{
  const Settings fin = {
      "Dimension=1",         "Equation/Name=convection-diffusion", "Equation/Source=1",
      "Equation/Reaction=1", "Equation/Diffusivity=1e-10",         "Boundary default/Value=0"};
  expect_goal(fin + goal("mean"), 1. - 2e-5, 1e-6);
  expect_goal(fin + goal("flux", {"On=left"}), 1e-5, 1e-7);
  expect_goal(fin + goal("point", {"Point=1e-5"}), 1. - std::exp(-1.), 1e-2);
  expect_goal(fin + goal("integral", {"Value=u_x^2"}), 1e5, 1e3);
}

/// Plug flow between hot plates, by its sine series. No split rids such cells of their small jumps.
TEST(Goals, TakeAnOutletsMeanOnThinCells)
{
  const double speed = 0.0076;
  const double k = 1.4e-7;
  double mean = 350.;
  for (int n = 1; n < 20; n += 2)
  {
    const double root = std::hypot(speed, 2. * k * n * M_PI / 0.01);
    mean -=
        480. / std::pow(n * M_PI, 2) * std::exp((speed - root) / k) * 2. * root / (speed + root);
  }
  expect_goal(goal("mean", {"On=right"}) +
                  Settings{"Mesh/Upper corner=2, 0.01", "Discretization/Degree=3",
                           "Equation/Name=convection-diffusion",
                           fmt::format("Equation/Velocity={}; 0", speed),
                           fmt::format("Equation/Diffusivity={}", k), "Boundary left/Value=290",
                           "Boundary right/Type=neumann", "Boundary default/Value=350",
                           "Adaptivity/Max unknowns=5000"},
              mean, 0.3);
}

/// A flux q into a reacting half space raises its wall by q / g, where g = sqrt(k c).
TEST(Goals, SeeLayersAtAGivenFlux)
{
  for (const double width : {1e-3, 1e-9})
  {
    const Settings half_space = {fmt::format("Definitions=g = {}", width),
                                 "Equation/Name=convection-diffusion",
                                 "Equation/Diffusivity=g^2",
                                 "Equation/Reaction=1",
                                 "Equation/Source=1",
                                 "Boundary default/Type=neumann",
                                 "Adaptivity/Max unknowns=25000"};
    const Settings heated =
        half_space + Settings{"Boundary left/Type=neumann", "Boundary left/Value=0.01 * g"};
    expect_goal(heated + goal("mean", {"On=left"}), 1.01, 1e-4);
    expect_goal(heated + goal("point", {"Point=0, 0.3"}), 1.01, 1e-4);
    expect_goal(heated + goal("integral", {"Value=g * u_x^2"}), 5e-5, 1e-5);

    // The film and the layer conduct in series.
    const Settings cooled =
        half_space + Settings{"Boundary left/Type=robin", "Boundary left/Coefficient=g"};
    expect_goal(cooled + goal("flux", {"On=left"}), width / 2., 1e-3 * width);
    expect_goal(cooled + goal("integral", {"Value=(1 - u)^2"}), width / 8., 1e-3 * width);
  }
}

/// A wall that gives q to a plug flow is warmer by 2 q sqrt(x / (pi k U)).
TEST(Goals, SeeTheLayerWhereAFlowPassesAGivenFlux)
{
  expect_goal(goal("mean", {"On=bottom"}) +
                  Settings{"Equation/Name=convection-diffusion", "Equation/Diffusivity=1e-10",
                           "Equation/Velocity=1; 0", "Boundary left/Value=1",
                           "Boundary default/Type=neumann", "Boundary bottom/Type=neumann",
                           "Boundary bottom/Value=1e-7", "Adaptivity/Max unknowns=5000"},
              1. + 0.04 / (3. * std::sqrt(M_PI)), 1e-3);
}

/// With k = sqrt(x), the solution is sqrt(x) too.
TEST(Goals, SeeAWallAtWhichTheDiffusivityFallsToZero)
{
  expect_goal(goal("flux", {"On=left"}) +
                  Settings{"Equation/Diffusivity=sqrt(x)", "Boundary left/Value=0",
                           "Boundary right/Value=1", "Boundary default/Type=neumann"},
              0.5, 1e-3);
}

/// Halving leaves a sliver of the film in the next cell, whose mean diffusivity is high.
TEST(Goals, SeeTheResistanceOfAFilmThatIsNotCut)
{
  for (const auto &[width, k] : {std::pair(1e-3, 1e-3), {3e-5, 1e-4}, {1e-6, 1e-5}})
    expect_goal(goal("flux", {"On=left"}) +
                    Settings{fmt::format("Equation/Diffusivity=x < {} ? {} : 1", width, k),
                             "Adaptivity/Cut at jumps=false", "Boundary left/Value=0",
                             "Boundary right/Value=1", "Boundary default/Type=neumann"},
                1. / (1. - width + width / k), 1e-2);
}

TEST(Goals, LeaveALayerAloneThatDoesNotMatter)
{
  const Summary run =
      expect_goal(Settings{"Equation/Name=convection-diffusion", "Equation/Velocity=1; 0",
                           "Equation/Diffusivity=1e-9", "Equation/Source=exp(x)",
                           "Mesh/Periodic=bottom:top", "Boundary default/Value=0"} +
                      goal("mean"),
                  M_E - 2., 1e-6);
  EXPECT_LT(run["/dofs"], 1000);
}

/// u = sin(2 x) + height exp(-x / thickness), by reaction or against a flow, whose source does not
/// show the layer. The tolerances are near to what it changes.
TEST(Goals, SeeLayersOfAnyHeight)
{
  for (unsigned seed = 0; seed < (runs_long_cases() ? 1000U : 100U); ++seed)
  {
    Dice dice(seed);
    const double thickness = dice.decades(-6., -2.);
    const double height = dice.decades(-6., -0.5);
    const double speed = seed % 2;
    const double k = speed > 0. ? thickness : thickness * thickness;
    const double x = thickness * std::max(0., dice.between(-1., 3.));
    const double layer = height * std::exp(-x / thickness);
    const double slope = height / thickness;
    const Settings at = {fmt::format("Point={}", x)};
    struct Case
    {
      Settings goal;
      double value;
      double effect;
    };
    const std::vector<Case> cases = {
        {goal("point", at), std::sin(2. * x) + layer, height},
        {goal("point", at + Settings{"Value=u_x"}), 2. * std::cos(2. * x) - layer / thickness,
         slope},
        {goal("point", at + Settings{"Value=(u - sin(2 * x))^2"}), layer * layer, height * height},
        {goal("mean", {"On=left", "Value=u_x^2"}), std::pow(2. - slope, 2), slope + slope * slope},
        {goal("integral", {"Value=(u_x - 2 * cos(2 * x))^2"}), height * slope / 2., height * slope},
        {goal("mean"), (1. - std::cos(2.)) / 2. + height * thickness, height * thickness},
        {goal("flux", {"On=left"}), speed * height + k * (2. - slope), k * slope}};
    const Case &drawn = cases[seed % cases.size()];
    expect_goal(drawn.goal + (seed % 3 == 0 ? continuous : Settings()) +
                    Settings{"Dimension=1", fmt::format("Mesh/Cells={}", 1 + seed % 5),
                             fmt::format("Discretization/Degree={}", 1 + seed / 3 % 3),
                             "Equation/Name=convection-diffusion",
                             fmt::format("Equation/Diffusivity={}", k),
                             fmt::format("Equation/Velocity={}", -speed),
                             fmt::format("Equation/Reaction={}", 1. - speed),
                             fmt::format("Equation/Source={} * sin(2 * x) - {} * cos(2 * x)",
                                         1. - speed + 4. * k, 2. * speed),
                             fmt::format("Boundary left/Value={}", height),
                             "Boundary right/Value=sin(2)"},
                drawn.value, std::max(1e-8, drawn.effect * dice.decades(-2., 1.)));
  }
}

TEST(Goals, TakeAGradientFarFromAnyLayer)
{
  for (const Settings &space : {Settings(), continuous})
    expect_goal(manufactured(2, "sin(2 * x) * exp(y)",
                             {"Equation/Name=convection-diffusion", "Equation/Velocity=1; 0.3",
                              "Equation/Diffusivity=1e-9"}) +
                    space + goal("point", {"Point=0.6, 0.43", "Value=u_x"}),
                2. * std::cos(1.2) * std::exp(0.43), 1e-6);
}

/// Where the source jumps by 0.01, the gradient is 0.01 / (2 sqrt(k)) by reaction, and in a flow
/// that of the side downstream.
TEST(Goals, SeeTheLayerAtASourcesJump)
{
  for (const double place : {0.5, 0.37})
  {
    const Settings step =
        goal("point", {fmt::format("Point={}", place), "Value=u_x"}) +
        Settings{"Dimension=1", "Mesh/Cells=2", "Equation/Name=convection-diffusion",
                 fmt::format("Equation/Source=1 + (x > {} ? 0.01 : 0)", place),
                 "Boundary default/Type=neumann"};
    expect_goal(step + Settings{"Equation/Diffusivity=1e-10", "Equation/Reaction=1"}, 500., 5.);
    expect_goal(step + Settings{"Equation/Diffusivity=1e-5", "Equation/Velocity=1",
                                "Boundary left/Value=0"},
                1.01, 1e-3);
  }
}
} // namespace
