#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
const std::string shipped = "poisson/weighted_residuals.prm";
const Settings weightings = {"Discretization/Weighting=galerkin",
                             "Discretization/Weighting=least-squares",
                             "Discretization/Weighting=collocation"};

Summary run_with(const int dimension, const std::string &solution, const std::string &basis,
                 const Settings &more)
{
  return run_settings(manufactured(
      dimension, solution,
      Settings{"Discretization/Method=weighted-residual", "Discretization/Basis=" + basis} + more));
}

TEST(WeightedResiduals, ReproduceTheReference)
{
  const auto table = read_columns(TEST_FILES "/weighted_residuals.csv");
  for (std::size_t i = 0; i < table.at("P").size(); ++i)
  {
    std::string weighting = table.at("method")[i];
    std::replace(weighting.begin(), weighting.end(), '_', '-');
    Settings settings = {"Discretization/Weighting=" + weighting};
    if (table.at("P")[i] == "1")
      settings = settings + Settings{"Discretization/Basis=x * (1-x)",
                                     "Discretization/Collocation points=0.5"};
    if (table.at("problem")[i] == "exercise5")
      settings =
          settings + Settings{"Equation/Diffusivity=0.01", "Equation/Reaction=0",
                              "Equation/Source=x^5", "Equation/Exact solution=(x - x^7) / 0.42",
                              "Discretization/Basis=x * (1-x); x * (1-x^2)"};
    const Summary run = run_shipped(shipped, settings);
    for (int m = 0; m < std::stoi(table.at("P")[i]); ++m)
      EXPECT_NEAR(run[fmt::format("/coefficients/{}", m)],
                  std::stod(table.at(fmt::format("alpha{}", m + 1))[i]), 1e-10)
          << i;
    EXPECT_NEAR(run["/errors/u/L2"] / std::stod(table.at("l2_error")[i]), 1., 1e-8) << i;
  }
}

/// With u = a x (1 - x), the residual of -u'' = x is 2 a - x.
TEST(WeightedResiduals, ReportTheResidualsNorm)
{
  const Summary run = run_with(1, "(x - x^3) / 6", "x * (1-x)", {weightings[1]});
  EXPECT_NEAR(run["/coefficients/0"], 0.25, 1e-14);
  EXPECT_NEAR(run["/residual_norm"], std::sqrt(1. / 12), 1e-14);
  EXPECT_EQ(run["/dofs"], 1);
}

TEST(WeightedResiduals, FindASolutionThatTheBasisHoldsByItsBoundaryResiduals)
{
  for (const std::string &weighting : weightings)
  {
    const Settings flux = {weighting, "Boundary right/Type=robin", "Boundary right/Coefficient=2",
                           "Boundary right/Value=exact"};
    EXPECT_LT(run_with(1, "2 - x + sin(9*x)", "1; x; sin(9*x); x^2", flux)["/errors/u/H1"], 1e-9)
        << weighting;
    EXPECT_LT(
        run_with(2, "1 + x*y + exp(x) * y^2", "1; x; x*y; exp(x) * y^2; y^3", flux)["/errors/u/H1"],
        1e-9)
        << weighting;
    // A boundary method: the functions are harmonic.
    const Summary disc =
        run_with(2, "3*x*y - x", "1; x; x*y; x^2 - y^2", {weighting, "Mesh/Generator=disc"});
    EXPECT_NEAR(disc["/coefficients/2"], 3., 1e-10) << weighting;
    EXPECT_LT(disc["/boundary_residual_norm"], 1e-10) << weighting;
  }
}

/// Bratu's problem u'' + exp(u) = 0 has u(1/2) = 2 log cosh(theta / 4), where theta = sqrt(2)
/// cosh(theta / 4).
TEST(WeightedResiduals, SolveANonlinearEquation)
{
  double theta = 1.;
  for (int i = 0; i < 100; ++i)
    theta = std::sqrt(2.) * std::cosh(theta / 4);
  for (const std::string &weighting : weightings)
  {
    const Summary run =
        run_shipped(shipped, {weighting, "Equation/Reaction=0", "Equation/Source=exp(u)",
                              "Definitions=b = x * (1-x)",
                              "Discretization/Basis=b; b*x; b*x^2; b*x^3; b*x^4; b*x^5; b*x^6",
                              "Discretization/Collocation points=", "Output/Points=0.5"});
    EXPECT_NEAR(run["/points/u/0"], 2. * std::log(std::cosh(theta / 4)), 1e-7) << weighting;
  }
}

TEST(WeightedResiduals, SayWhatIsWrong)
{
  for (const auto &[setting, words] : {std::pair("Discretization/Basis=", "need one"),
                                       {"Discretization/Collocation points=0.5; 2", "outside"},
                                       {"Time/Scheme=dg", "steady"}})
    EXPECT_TRUE(
        contains(input_error_of([setting = setting] { run_shipped(shipped, {setting}); }), words));
  EXPECT_THROW(run_shipped(shipped, {"Discretization/Basis=x; 2*x"}), residua::ComputationError);
}
} // namespace
