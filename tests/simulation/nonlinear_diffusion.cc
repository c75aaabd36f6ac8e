#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>

#include <cmath>

namespace
{
/// -div(k grad u) = 0 on the unit box, between two values on the left and on the right.
Settings bar(const std::string &k, const double left, const double right, const int dimension = 2)
{
  Settings settings = {fmt::format("Dimension={}", dimension),
                       "Definitions=k = " + k,
                       "Equation/Name=formula",
                       "Mesh/Cells=4",
                       fmt::format("Boundary left/Value={}", left),
                       fmt::format("Boundary right/Value={}", right),
                       "Output/Points=" +
                           std::string("0.4, 0.3, 0.3").substr(0, 5 * dimension - 2)};
  if (dimension > 1)
    settings.emplace_back("Boundary default/Type=neumann");
  for (const char axis : std::string("xyz").substr(0, dimension))
    settings.push_back(fmt::format("Equation/Viscous flux {0}=k*u_{0}", axis));
  return settings;
}

std::string failure_of(const Settings &settings)
{
  return message_of<residua::ComputationError>([&] { run_settings(settings); });
}

/// By Kirchhoff's transformation, the integral of k over u is linear in x.
double between(const double left, const double right)
{
  return 0.6 * left + 0.4 * right;
}

const double steel = (std::sqrt(81. + 0.032 * between(9. * 300 + 0.008 * 300 * 300,
                                                      9. * 1300 + 0.008 * 1300 * 1300)) -
                      9.) /
                     0.016;

TEST(NonlinearDiffusion, ASteelBarHasKirchhoffsSolutionUnderEveryMethod)
{
  for (const int dimension : {1, 2, 3})
    for (const char *variant : {"Equation/Initial condition=300", "Discretization/Method=sipg",
                                "Discretization/Method=nipg", "Discretization/Method=continuous"})
      EXPECT_NEAR(run_settings(bar("9 + 0.016*u", 300., 1300., dimension) +
                               Settings{variant, "Discretization/Degree=3"})["/points/u/0"],
                  steel, 0.5)
          << dimension << "D, " << variant;
}

TEST(NonlinearDiffusion, SolvesFromTheDefaultStart)
{
  struct Law
  {
    const char *k;
    double left;
    double right;
    double expected;
  };
  for (const auto &[k, left, right, expected] :
       {Law{"1 + u", 0., 1., std::sqrt(1. + 2. * between(0., 1.5)) - 1.},
        {"exp(3*u)", 0., 1., std::log(between(1., std::exp(3.))) / 3.},
        {"exp(-6*u)", 0., 1., -std::log(between(1., std::exp(-6.))) / 6.},
        {"2.4e5 * u^-1.3", 300., 900.,
         std::pow(between(std::pow(300., -0.3), std::pow(900., -0.3)), -1. / 0.3)},
        {"1 / (u + 1e-9)", 1., 10., std::pow(10., 0.4)},
        {"sqrt(u - 200)", 300., 600., 200. + std::pow(between(1e3, 8e3), 2. / 3.)},
        {"u - 200", 300., 600., 200. + std::sqrt(between(1e4, 16e4))}})
    for (const int dimension : {1, 2})
      EXPECT_NEAR(run_settings(bar(k, left, right, dimension) +
                               Settings{"Mesh/Cells=16", "Discretization/Degree=4"})["/points/u/0"],
                  expected, 1e-3 * (right - left))
          << k;
}

/// A jump across which K vanishes at the shared state would make a step a solution.
TEST(NonlinearDiffusion, ADiffusivityThatVanishesOnAFaceDoesNotInsulate)
{
  const Settings fine = {"Mesh/Cells=64", "Discretization/Degree=3"};
  EXPECT_NEAR(run_settings(bar("abs(u)", 0., 1., 1) + fine)["/points/u/0"], std::sqrt(0.4), 2e-3);
  EXPECT_NEAR(run_settings(bar("u^2", -1., 1., 1) + fine +
                           Settings{"Equation/Initial condition=x < 0.5 ? -1 : 1"})["/points/u/0"],
              std::cbrt(-0.2), 5e-3);
  EXPECT_NEAR(run_settings(bar("u_x^2", 0., 1., 1) +
                           Settings{"Equation/Initial condition=0.5"})["/points/u/0"],
              0.4, 1e-9);
}

TEST(NonlinearDiffusion, ThePLaplacianHasItsRadialSolution)
{
  for (const double p : {1.5, 4., 8.})
    for (const char *method : {"sipg", "continuous"})
    {
      const Summary run = run_settings(
          {fmt::format("Definitions=p = {}; g = (u_x^2 + u_y^2)^(p/2 - 1)", p),
           "Equation/Name=formula", "Equation/Viscous flux x=g*u_x",
           "Equation/Viscous flux y=g*u_y",
           "Equation/Exact solution=(p-1)/p * 0.5^(1/(p-1)) * (1 - (x^2+y^2)^(p/(p-1)/2))",
           "Equation/Source=1", "Mesh/Lower corner=-1", "Mesh/Cells=8",
           "Boundary default/Value=exact", fmt::format("Discretization/Method={}", method)});
      EXPECT_LT(run["/errors/u/L2"], 3e-3) << p << ", " << method;
    }
}

TEST(NonlinearDiffusion, ReachesTheSteadyStateInTime)
{
  const Summary run =
      run_settings(bar("1 + 2*u", 0., 1.) + Settings{"Time/Scheme=dg", "Time/End time=5"});
  EXPECT_NEAR(run["/points/u/0"], std::sqrt(0.25 + between(0., 2.)) - 0.5, 1e-3);
}

/// With the usual penalty, the cell at the hot wall would insulate.
TEST(NonlinearDiffusion, AHotWallHeatsABodyThatHardlyConducts)
{
  const double expected = std::log(between(1., std::exp(10.))) / 10.;
  EXPECT_NEAR(run_settings(bar("exp(10*u)", 0., 1., 1) + Settings{"Mesh/Cells=1"})["/points/u/0"],
              expected, 0.05);
  EXPECT_NEAR(run_settings(bar("exp(10*u)", 0., 1., 1) +
                           Settings{"Mesh/Cells=16", "Time/Scheme=dg"})["/points/u/0"],
              expected, 1e-3);
  EXPECT_NEAR(run_settings(bar("u^-3", 1., 10., 1) + Settings{"Mesh/Cells=1"})["/points/u/0"],
              1. / std::sqrt(between(1., 0.01)), 0.1);
}

/// Barenblatt's solution of du/dt = (u u')'.
TEST(NonlinearDiffusion, ADegenerateFrontHasItsSpeed)
{
  for (const std::string scheme : {"dg", "runge-kutta"})
  {
    const Summary run =
        run_settings({"Dimension=1", "Mesh/Cells=32", "Mesh/Lower corner=-5", "Mesh/Upper corner=5",
                      "Equation/Name=formula", "Equation/Viscous flux x=max(u, 0)*u_x",
                      "Equation/Exact solution=max(1 - x^2 / (6*(1+t)^(2/3)), 0) / (1+t)^(1/3)",
                      "Boundary default/Value=0", "Time/Scheme=" + scheme, "Time/End time=2"});
    EXPECT_LT(run["/errors/u/L2"], 5e-3) << scheme;
  }
}

TEST(NonlinearDiffusion, ANegativeDiffusivityIsNoSolution)
{
  const Settings heated = {"Equation/Source=8"};
  for (const Settings &settings :
       {bar("1 - u", 0., 1.5, 1), bar("1 - u", 0., 1.02, 1), bar("1 - u", 0., 0., 1) + heated,
        bar("1 - u", 0., 1.5, 1) + Settings{"Discretization/Method=continuous"},
        bar("1 - u", 0., 1.02, 1) +
            Settings{"Equation/Flux x=u^2/2",
                     "Discretization/Shock capturing=artificial-viscosity"}})
    EXPECT_TRUE(contains(failure_of(settings), "the diffusivity of u is -"));
  EXPECT_TRUE(
      contains(failure_of(bar("1 - u", 0., 0., 1) + Settings{"Boundary right/Value=1.2*t",
                                                             "Time/Scheme=dg", "Time/Step=0.01"}),
               "the diffusivity of u is -"));
}

const Settings insulated = {"Dimension=1", "Mesh/Cells=8", "Boundary default/Type=neumann",
                            "Output/Points=0.4"};

TEST(NonlinearSolve, AMatrixThatIsSingularAtTheStartLeavesNoConstantFree)
{
  for (const char *method : {"sipg", "continuous"})
    EXPECT_NEAR(run_settings(insulated + Settings{"Equation/Source=8 - u^3",
                                                  fmt::format("Discretization/Method={}",
                                                              method)})["/points/u/0"],
                2., 1e-9);
  EXPECT_NEAR(run_settings(insulated + Settings{"Equation/Source=1 - log(u)"})["/points/u/0"],
              std::exp(1.), 1e-9);
}

TEST(NonlinearSolve, AHugeFirstResidualDoesNotLoosenTheGoal)
{
  EXPECT_NEAR(run_settings(insulated + Settings{"Equation/Source=2 - exp(u)",
                                                "Equation/Initial condition=40"})["/points/u/0"],
              std::log(2.), 1e-9);
  const Settings cubic = {"Dimension=1", "Mesh/Cells=8", "Boundary default/Value=0",
                          "Equation/Source=1 - u^3"};
  EXPECT_NEAR(run_settings(cubic + Settings{"Equation/Initial condition=1e6"})["/integrals/u"],
              run_settings(cubic)["/integrals/u"], 1e-10);
}

TEST(NonlinearSolve, ASourceInTheGradientMayBalanceTheNeumannData)
{
  const Summary run =
      run_settings(insulated + Settings{"Equation/Source=1 - u_x", "Boundary default/Value=nx",
                                        "Equation/Exact solution=x"});
  EXPECT_LT(run["/errors/u/H1"], 1e-8);
}

TEST(NonlinearSolve, RefusesWhatHasNoSolution)
{
  EXPECT_TRUE(contains(input_error_of(
                           []
                           {
                             run_settings(insulated +
                                          Settings{"Equation/Name=formula", "Equation/Source=1",
                                                   "Equation/Viscous flux x=(1 + u_x^2)*u_x"});
                           }),
                       "the problem has no solution"));
  // Bratu's problem has none beyond 3.5138.
  EXPECT_TRUE(contains(failure_of({"Dimension=1", "Mesh/Cells=8", "Boundary default/Value=0",
                                   "Equation/Source=4*exp(u)"}),
                       "There may be no steady state"));
}
} // namespace
