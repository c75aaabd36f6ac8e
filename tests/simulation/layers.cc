#include "modelling.h"
#include "sequence.h"

#include <fmt/ranges.h>

#include <random>

namespace
{
const Settings exact = {"Equation/Source=manufactured", "Boundary default/Value=exact"};

Settings transport(const std::string &diffusivity, const std::string &more)
{
  return {"Equation/Name=convection-diffusion", "Equation/Diffusivity=" + diffusivity,
          "Equation/" + more};
}

Settings aiming_at(const std::string &solution, const double tolerance)
{
  return exact + Settings{"Equation/Exact solution=" + solution, "Adaptivity/Strategy=hp",
                          fmt::format("Adaptivity/Relative tolerance={}", tolerance)};
}

/// Returns the unknowns.
double expect_promise(const Settings &settings)
{
  SCOPED_TRACE(fmt::format("{}", fmt::join(settings, " | ")));
  const Summary run = run_settings(settings);
  EXPECT_EQ(run.status, "done");
  EXPECT_LE(run["/accuracy/true_error"], run["/accuracy/error"]);
  return run["/dofs"];
}

/// A geometric mesh has a cell for each halving of the layer's width; these bounds allow for that
/// at degree 8, in a few rows.
TEST(Layers, CostTheLogarithmOfTheirWidth)
{
  for (const double width : {1e-3, 1e-6, 1e-9})
  {
    const double halvings = -std::log2(width);
    const std::string e = fmt::format("{}", width);
    EXPECT_LT(expect_promise(transport(e, "Velocity=1; 0") +
                             aiming_at("(x - exp((x-1)/" + e + ")) * cos(y)", 1e-4)),
              2 * 81 * halvings);
    EXPECT_LT(expect_promise(transport(e + "^2", "Reaction=1") +
                             aiming_at("exp(-y/" + e + ") * cos(x)", 1e-4)),
              2 * 81 * halvings);
  }
  EXPECT_LT(expect_promise(aiming_at("x^1.2 * cos(y)", 1e-5)), 2 * 81 * 17);
}

/// Most of the error is nearer to the wall than any Gauss point.
TEST(Layers, KeepThePromiseBesideASourceWithoutAnIntegral)
{
  for (const std::string solution : {"x^0.6", "x^0.65 * sin(pi*y)", "(x*y)^0.8"})
    for (const int refinements : {0, 4})
      for (const double tolerance : {0.7, 0.3, 0.1})
        expect_promise(aiming_at(solution, tolerance) +
                       Settings{fmt::format("Mesh/Refinements={}", refinements)});
}

/// The penalty vanishes with the diffusivity, and the first cells take the wall for insulated.
TEST(Layers, AreFoundWhereTheDiffusivityFallsToZero)
{
  for (const double power : {0.3, 0.5, 0.7})
    for (const double tolerance : {0.1, 0.01})
      expect_promise(aiming_at(fmt::format("x^{} * (1 + x*y)", 1. - power), tolerance) +
                     Settings{fmt::format("Equation/Diffusivity=x^{}", power)});
}

TEST(Layers, CostTheSameInAnyComponentOfASystem)
{
  const auto unknowns =
      [](const std::string &components, const std::string &fluxes, const std::string &solution)
  {
    return expect_promise(
        aiming_at(solution, 1e-3) +
        Settings{"Equation/Name=formula", "Equation/Components=" + components,
                 "Equation/Viscous flux x=" + fmt::format(fmt::runtime(fluxes), 'x'),
                 "Equation/Viscous flux y=" + fmt::format(fmt::runtime(fluxes), 'y'),
                 "Equation/Flux y=" + std::string(components[0] == 'a' ? "a; 0" : "0; a")});
  };
  const std::string layer = "exp(-1e3*x) / (1 + 20*(y - 0.4)^2)";
  EXPECT_NEAR(unknowns("a, b", "1e-6*a_{0}; b_{0}", layer + "; sin(5*y + x)") /
                  unknowns("b, a", "b_{0}; 1e-6*a_{0}", "sin(5*y + x); " + layer),
              1., 0.02);
}

TEST(Layers, AreFoundFortyLevelsDownAndThirtyIn3D)
{
  for (const auto &[dimension, level] : {std::pair(2, 42), {3, 32}})
    EXPECT_GT(expect_promise(Settings{fmt::format("Dimension={}", dimension)} +
                             transport(fmt::format("4^-{}", level), "Reaction=1") +
                             aiming_at(fmt::format("exp(-x * 2^{})", level), 1e-3)),
              (level - 2) * std::pow(3, dimension));
}

TEST(Layers, AreCheaperThanWithIsotropicSplitsUnderEveryStrategy)
{
  for (const std::string choice : {"Strategy=h", "Strategy=hp", "Strategy=legendre-decay",
                                   "Strategy=jump-regularity", "Indicator=jump"})
  {
    const Settings settings = transport("1e-4", "Reaction=1") + aiming_at("exp(-100*x)", 1e-2) +
                              Settings{"Mesh/Cells=2", "Adaptivity/" + choice};
    EXPECT_LT(3. * expect_promise(settings),
              expect_promise(settings + Settings{"Adaptivity/Splits=isotropic"}))
        << choice;
  }
}

TEST(Layers, FollowCurvedWallsAndSeams)
{
  EXPECT_LT(expect_promise(
                Settings{"Mesh/Generator=annulus", "Mesh/Inner radius=1", "Mesh/Outer radius=2"} +
                transport("1e-8", "Reaction=1") +
                aiming_at("exp(1e4 * (1 - sqrt(x^2 + y^2))) * (2 + x)", 1e-3)),
            8000);
  EXPECT_LT(expect_promise(Settings{"Mesh/Periodic=left:right"} + transport("1e-8", "Reaction=1") +
                           aiming_at("exp(-1e4 * y) * (2 + sin(2*pi*x + 1))", 1e-4)),
            5000);
}

/// No jump tells of it.
TEST(Layers, AreFoundWhereAFluxIsGiven)
{
  expect_promise(transport("1e-12", "Reaction=1") + aiming_at("exp(-1e6 * x) + sin(x + y)", 1e-3) +
                 Settings{"Boundary left/Type=neumann", "Boundary left/Value=exact"});
}

/// A wall that gives q to a plug flow is warmer by 2 q sqrt(x / (pi k U)), however faint the layer.
TEST(Layers, AreFoundWhereAFlowPassesAGivenFlux)
{
  const Summary run = run_settings(
      transport("1e-10", "Velocity=1; 0") +
      Settings{"Mesh/Cells=2", "Boundary left/Value=sin(3 * y)", "Boundary default/Type=neumann",
               "Boundary bottom/Type=neumann", "Boundary bottom/Value=1e-5", "Output/Points=0.5, 0",
               "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-4"});
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(run["/points/u/0"], 2. * std::sqrt(0.5 / M_PI), 0.02);
}

/// The flux into a reacting half space is sqrt(k c) u.
TEST(Layers, AreFoundForAGoal)
{
  const Summary run =
      run_settings(transport("1e-12", "Reaction=1") + quantity("q", "flux", {"On=left"}) +
                   Settings{"Boundary left/Value=1 + y^2", "Boundary default/Type=neumann",
                            "Adaptivity/Goal=q", "Adaptivity/Relative tolerance=1e-5"});
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(std::abs(value_of(run, "q")), 4e-6 / 3., run["/quantities/q/error"] + 1e-17);
  EXPECT_LT(run["/dofs"], 2000);
}

TEST(Layers, MoveInTimeOnFewCellsAndKeepTheirIntegral)
{
  const std::string band = "sqrt(4e-4 / (4e-4 + 4e-5*t)) * exp(-(x - 0.4 - t)^2 / (4e-4 + 4e-5*t))";
  for (const std::string scheme : {"dg", "runge-kutta"})
  {
    const Settings settings =
        transport("1e-5", "Velocity=1; 0") + Settings{"Mesh/Cells=4",
                                                      "Mesh/Periodic=left:right, bottom:top",
                                                      "Time/Scheme=" + scheme,
                                                      "Time/End time=0.2",
                                                      "Equation/Exact solution=" + band,
                                                      "Adaptivity/Strategy=hp",
                                                      "Adaptivity/Relative tolerance=1e-2"};
    const Summary run = run_settings(settings);
    EXPECT_EQ(run.status, "done");
    EXPECT_LE(run["/accuracy/true_error"], run["/accuracy/error"]);
    EXPECT_NEAR(run["/integrals/u"], 0.02 * std::sqrt(M_PI), 1e-7);
    // Across the band it needs no more than the first mesh's four rows.
    const std::vector<double> &cells = run.statistics.at("cells");
    EXPECT_LE(*std::max_element(cells.begin(), cells.end()), 4 * 24) << scheme;
    EXPECT_FALSE(std::is_sorted(cells.begin(), cells.end())) << scheme;
  }
}

/// Round-off picks the cells and their directions.
TEST(Layers, KeepAUniformFlowOnACurvedMesh)
{
  for (const std::string state : {"1.2; 0.3; -0.2; 0.9", "1.2; 0.3; -0.2; 0.1; 0.9"})
  {
    const Summary run = run_settings(
        {fmt::format("Dimension={}", std::count(state.begin(), state.end(), ';') - 1),
         "Mesh/Generator=annulus", "Equation/Name=navier-stokes", "Equation/Viscosity=0.01",
         "Equation/Exact solution=" + state, "Boundary default/Type=far-field",
         "Boundary default/Value=exact", "Adaptivity/Strategy=h", "Adaptivity/Tolerance=0",
         "Adaptivity/Marking=fixed-fraction", "Adaptivity/Max cycles=3"});
    EXPECT_GT(run["/cells"], 8);
    for (const std::string variable : {"rho", "u", "v", "p"})
      EXPECT_LT(run["/errors/" + variable + "/L2"], 1e-12) << state;
  }
}

/// Values on the long sides, fluxes that cancel across the strip, or both.
TEST(ThinCells, HaveAnEstimateNearTheError)
{
  for (const double height : {1e-1, 1e-2, 1e-3, 1e-5})
    for (const int rows : {1, 6})
      for (const std::string insulated : {"", "top", "top, bottom"})
        for (const std::string across : {"1", "cos(y/H)"})
        {
          Settings settings =
              exact + Settings{fmt::format("Definitions=H = {}", height), "Mesh/Upper corner=1, H",
                               fmt::format("Mesh/Cells=4, {}", rows),
                               "Equation/Exact solution=sin(5*x + 1) * " + across,
                               "Discretization/Degree=3"};
          if (!insulated.empty())
            settings = settings + Settings{"Boundary " + insulated + "/Type=neumann",
                                           "Boundary " + insulated + "/Value=exact"};
          const Summary run = run_settings(settings);
          EXPECT_NEAR(std::log2(run["/estimate"] / run["/errors/u/H1"]), 0., 1.5)
              << fmt::format("{}", fmt::join(settings, " | "));
        }
}

/// The stiffness across is 1e12 times that along, and the error must not notice.
TEST(ThinCells, LoseNoDigitsBetweenInsulatedSides)
{
  for (const int cells : {3, 40})
    for (const std::string method : {"sipg", "nipg"})
    {
      const auto error_at = [&](const double height)
      {
        const Summary run = run_settings(
            exact + Settings{fmt::format("Mesh/Upper corner=1, {}", height),
                             fmt::format("Mesh/Cells={}", cells),
                             "Equation/Exact solution=sin(3*x)", "Discretization/Method=" + method,
                             "Boundary top, bottom/Type=neumann"});
        EXPECT_LE(run["/linear_iterations"], 40);
        return run["/errors/u/L2"] / std::sqrt(height);
      };
      EXPECT_NEAR(error_at(1e-6) / error_at(1e-2), 1., 1e-2) << cells << " " << method;
    }
}

TEST(ThinCells, ClaimNoLessThanRoundOffLeaves)
{
  for (const double height : {1e-5, 1e-6, 3e-7})
    for (const int cells : {4, 8, 20})
    {
      const Summary run = run_settings(aiming_at("sin(5*x + 1)", 1e-12) +
                                       Settings{fmt::format("Mesh/Upper corner=1, {}", height),
                                                fmt::format("Mesh/Cells={}", cells),
                                                "Boundary top, bottom/Type=neumann"});
      EXPECT_EQ(run.status, "stopped");
      EXPECT_LE(run["/accuracy/true_error"], run["/accuracy/error"]) << height << " " << cells;
    }
}

/// A layer, a singular side, a thin domain or an anisotropic diffusivity, with data that vary along
/// it.
Settings random_layer(const unsigned seed)
{
  std::mt19937 random(seed);
  const auto between = [&](const double low, const double high)
  { return low + (high - low) * std::ldexp(random(), -32); };
  const auto pick = [&](const Settings &choices) { return choices[random() % choices.size()]; };
  const double e = std::pow(10., between(-7., -2.));
  const double a = between(1., 7.);
  const double power = between(1.3, 2.5);
  const std::string along = pick({"1", "cos(a*y + 1)", "exp(a*y/4)", "1/(1 + 4*a*(y - 0.4)^2)"});
  const std::string rest = pick({"0", "sin(a*y + x)", "x*y^2"});
  const std::string flux_side = pick({"", "left", "top"});
  const std::vector<std::pair<Settings, std::string>> kinds = {
      {transport("e", "Velocity=1; 0"), "exp((x - 1)/e)"},
      {transport("e^2", "Reaction=1"), "exp(-x/e)"},
      {transport("e", "Velocity=0; 1"), "exp(-x/sqrt(e*(0.3 + y)))"},
      {{}, fmt::format("x^{}", power)},
      {{}, "atan((x - a/8)/sqrt(e))"},
      {{"Mesh/Upper corner=10*e, 1"}, "cos(x/(10*e))"},
      {{"Equation/Diffusivity=1; e"}, "cos(a*x)"}};
  const auto &[equation, across] = kinds[seed % kinds.size()];
  Settings settings = {fmt::format("Definitions=e = {}; a = {}", e, a),
                       fmt::format("Mesh/Cells={}", 1 + random() % 4)};
  if (!flux_side.empty() && seed % kinds.size() != 0)
    settings = settings + Settings{"Boundary " + flux_side + "/Type=neumann",
                                   "Boundary " + flux_side + "/Value=exact"};
  return settings + equation +
         aiming_at(fmt::format("{} * {} + {}", across, along, rest),
                   std::pow(10., between(-5., -2.)));
}

TEST(RandomLayers, KeepThePromise)
{
  for (unsigned seed = 0; seed < (runs_long_cases() ? 700 : 70); ++seed)
    expect_promise(random_layer(seed));
}

TEST_F(Sequence, StartsFromThinCells)
{
  const Settings layer =
      transport("1e-10", "Reaction=1") + aiming_at("exp(-1e5 * x) * cos(y)", 1e-4);
  const Summary first = run("first", layer);
  const Summary second =
      run("second", layer + Settings{"Equation/Start from=" + path("first").string()});
  EXPECT_LE(second["/accuracy/true_error"], second["/accuracy/error"]);
  EXPECT_LT(second["/cycles"], first["/cycles"] / 2);
  EXPECT_LT(second["/dofs"], 2 * first["/dofs"]);
}

/// Blasius' drag coefficient is 1.328 / sqrt(Re), and his friction coefficient 0.664 / sqrt(Re x).
TEST_F(Sequence, AFlatPlateFindsBlasiusLayer)
{
  if (!runs_long_cases())
    GTEST_SKIP();
  ASSERT_EQ(serve("plate", {"Adaptivity/Relative tolerance=2e-5"},
                  read_file(PARAMETER_FILES "/navier_stokes/flat_plate.prm")),
            residua::ExitStatus::done);
  EXPECT_NEAR(value_of(Summary(path("plate")), "drag") / 1.328e-3, 1., 0.01);
  const auto wall = read_columns(path("plate") / "wall-plate.csv");
  for (std::size_t i = 0; i < wall.at("x").size(); ++i)
    if (const double x = std::stod(wall.at("x")[i]); x > 0.1 && x < 0.95)
    {
      EXPECT_NEAR(std::stod(wall.at("cf")[i]) * std::sqrt(x) / 0.664e-3, 1., 0.01) << x;
    }
}

TEST_F(Sequence, AStartKeepsThinCellsOnACurvedWall)
{
  const Settings ring =
      Settings{"Mesh/Generator=annulus", "Mesh/Inner radius=1", "Mesh/Outer radius=2"} +
      transport("1e-10", "Reaction=1") +
      aiming_at("exp(1e5 * (1 - sqrt(x^2 + y^2))) * (2 + x)", 1e-3);
  const double unknowns = run("first", ring)["/dofs"];
  EXPECT_LE(run("second", ring + Settings{"Equation/Start from=first"})["/dofs"], 1.5 * unknowns);
}
} // namespace
