#include "run_case.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
TEST(StepIndicators, MatchTheFormulaForAConstantRate)
{
  // u = t on the unit square: J = tau, and its squared dual norm is tau^2 / delta = tau^2 T.
  const double tau = 0.25;
  const double end = 2.;
  const Summary run = run_settings(
      {"Equation/Name=heat", "Equation/Source=1", "Boundary default/Type=neumann", "Mesh/Cells=3",
       "Mesh/Distortion=0.2", "Time/Scheme=backward-euler", "Time/Step=0.25", "Time/End time=2"});
  const double square = (end / tau) * 3. * tau * tau * end / (tau + 12. * end * end / tau);
  EXPECT_NEAR(run["/indicators/time"], std::sqrt(square), 1e-7);
  EXPECT_NEAR(run["/indicators/space_time"], std::sqrt(square), 1e-7);
  EXPECT_LT(run["/indicators/space"], 1e-10);
}

TEST(StepIndicators, AddUpAndAreOfFirstOrderOnTheBurgersFront)
{
  std::vector<double> in_time;
  for (const char *step : {"1/100", "1/200"})
  {
    const Summary run =
        run_shipped("burgers/front.prm", {"Adaptivity/Strategy=none", "Mesh/Cells=12",
                                          "Time/Degree=0", fmt::format("Time/Step={}", step)});
    in_time.push_back(run["/indicators/time"]);
    EXPECT_NEAR(std::pow(std::hypot(run["/indicators/space"], in_time.back()) /
                             run["/indicators/space_time"],
                         2),
                1., 1e-3);
  }
  EXPECT_NEAR(std::log2(in_time[0] / in_time[1]), 1., 0.1);
}

TEST(StepIndicators, AreTheSteadyOneForASolutionAtRest)
{
  const auto run = [](const std::string &scheme)
  {
    return run_settings(
        manufactured(2, "sin(3*x + 2*y)",
                     {"Equation/Name=heat", "Mesh/Cells=8", "Adaptivity/Value weight=1",
                      "Time/Scheme=" + scheme, "Time/Step=1", "Time/End time=9"}));
  };
  EXPECT_NEAR(run("dg")["/indicators/space"] / run("steady")["/estimate"], std::sqrt(9.), 1e-3);
}

TEST(TimeAdaptivity, FollowsTheBurgersFront)
{
  const auto run_to = [](const double tolerance)
  { return run_shipped("burgers/front.prm", {fmt::format("Adaptivity/Tolerance={}", tolerance)}); };
  const double tolerance = runs_long_cases() ? 1e-3 : 1e-2;
  const Summary run = run_to(tolerance);
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/errors/u/L2"], tolerance / 10);
  EXPECT_LT(run["/estimate"], tolerance);
  EXPECT_EQ(run["/degrees/0"], 1);

  // No solution of degree 2 on four times the unknowns beats the projection of the exact one.
  const Summary uniform = run_shipped(
      "burgers/front.prm",
      {"Adaptivity/Strategy=none",
       fmt::format("Mesh/Cells={:.0f}", std::ceil(std::sqrt(4. * run["/mean_dofs"] / 9.))),
       "Equation/Exact solution=1 / (1 + exp((x + y) / (2*nu)))", "Time/End time=1e-9",
       "Time/Step=1e-9"});
  EXPECT_GT(uniform["/errors/u/L2"], run["/errors/u/L2"]);

  const double gain = run_to(10 * tolerance)["/errors/u/L2"] / run["/errors/u/L2"];
  EXPECT_GT(gain, 3.);
  EXPECT_LT(gain, 30.);
}

TEST(TimeAdaptivity, EveryStrategyRefinesAndCoarsens)
{
  for (const std::string strategy : {"hp", "h", "p", "legendre-decay", "jump-regularity"})
  {
    // A peak that rises and vanishes again.
    const Summary run = run_settings(
        manufactured(1, "exp(-200*(x-0.4)^2 - 100*(t-0.4)^2)",
                     {"Equation/Name=heat", "Mesh/Cells=8", "Time/Scheme=dg",
                      "Adaptivity/Tolerance=1e-3", "Adaptivity/Strategy=" + strategy}));
    const std::vector<double> &dofs = run.statistics.at("dofs");
    EXPECT_EQ(run.status, "done") << strategy;
    EXPECT_LT(run["/estimate"], 1e-3) << strategy;
    EXPECT_LT(1.5 * dofs.back(), *std::max_element(dofs.begin(), dofs.end())) << strategy;
    const std::vector<double> &errors = run.statistics.at("errors_u_L2");
    EXPECT_LT(*std::max_element(errors.begin(), errors.end()), 1e-3) << strategy;
  }
}

TEST(TimeAdaptivity, CopesWithDataThatContradictTheBoundary)
{
  const Summary run =
      run_settings({"Dimension=1", "Equation/Name=heat", "Equation/Initial condition=1",
                    "Boundary default/Value=0", "Time/Scheme=dg", "Time/End time=0.2",
                    "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-3", "Output/Points=0.5"});
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(run["/points/u/0"], 4. / M_PI * std::exp(-0.2 * M_PI * M_PI), 1e-3);
}

TEST(TimeAdaptivity, SaysWhenALimitStandsInTheWay)
{
  const Summary coarse = run_shipped("burgers/front.prm",
                                     {"Adaptivity/Max level=1", "Adaptivity/Max degree=2",
                                      "Discretization/Shock capturing=none", "Time/End time=0.1"});
  EXPECT_EQ(coarse.status, "stopped");
  EXPECT_EQ(coarse["/time"], 0.1);
  EXPECT_EQ(run_shipped("burgers/front.prm", {"Adaptivity/Max unknowns=1000"}).status, "stopped");
}

TEST(TimeAdaptivity, FindsTheMomentAtWhichASourceIsSwitchedOn)
{
  for (const double moment : {0.405, 0.43, 0.5})
    for (const std::string scheme : {"dg", "crank-nicolson"})
    {
      const Summary run = run_settings(
          {"Dimension=1", "Equation/Name=heat", "Equation/Source=t > " + std::to_string(moment),
           "Boundary default/Type=neumann", "Time/Scheme=" + scheme, "Adaptivity/Tolerance=1e-6"});
      EXPECT_NEAR(run["/integrals/u"], 1. - moment, 1e-6) << scheme;
    }
}

TEST(TimeAdaptivity, AnExplicitStepKeepsADecayingConcentrationPositive)
{
  const Summary run =
      run_settings({"Dimension=1", "Equation/Name=reacting-species", "Equation/Species=A, B",
                    "Equation/Reactions=A -> B : 1000", "Equation/Initial condition=1; 0",
                    "Boundary default/Type=outflow", "Time/Scheme=runge-kutta"});
  for (const double amount : run.statistics.at("integrals_A"))
    EXPECT_GE(amount, 0.);
}
} // namespace
