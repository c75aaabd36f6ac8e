#include "random_problems.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace
{
const Settings adaptive = {"Adaptivity/Strategy=hp"};
const Settings in_time = {"Equation/Name=heat", "Time/Scheme=dg", "Time/End time=1"};
const Settings transport = {"Dimension=1", "Equation/Name=convection-diffusion",
                            "Equation/Velocity=1"};

void expect_promise_kept(const Settings &settings, const double tolerance,
                         const double most_excess = 6.)
{
  SCOPED_TRACE(fmt::format("{}", fmt::join(settings, "\n")));
  const Summary run = run_settings(adaptive + settings +
                                   Settings{fmt::format("Adaptivity/Tolerance={}", tolerance)});
  EXPECT_EQ(run.status, "done");
  EXPECT_EQ(run["/accuracy/checked"], 1.);
  EXPECT_LE(run["/accuracy/error"], tolerance);
  EXPECT_LE(run["/accuracy/true_error"], run["/accuracy/error"]);
  EXPECT_LE(run["/accuracy/error"], most_excess * run["/accuracy/true_error"]);
}

TEST(Accuracy, RandomProblemsKeepThePromise)
{
  const unsigned count = runs_long_cases() ? 200 : 20;
  std::vector<double> excesses;
  for (unsigned seed = 0; seed < count; ++seed)
  {
    const RandomProblem problem(seed);
    const Summary run = run_settings(problem.settings);
    if (run.status != "done")
      continue;
    const double error = run["/accuracy/true_error"];
    const double size = run["/accuracy/error"] / run["/accuracy/relative"];
    EXPECT_LE(error, std::max(problem.tolerance, problem.relative_tolerance * size))
        << fmt::format("seed {}:\n{}", seed, fmt::join(problem.settings, "\n"));
    excesses.push_back(run["/accuracy/error"] / error);
  }
  ASSERT_GE(excesses.size(), 0.9 * count);
  std::sort(excesses.begin(), excesses.end());
  EXPECT_LE(excesses[excesses.size() / 2], 3.);
  fmt::print("{} of {} are done. The claim is {:.2f} to {:.1f} times the error, and {:.2f} in the "
             "median.\n",
             excesses.size(), count, excesses.front(), excesses.back(),
             excesses[excesses.size() / 2]);
}

/// With u_h = 0, the error is the norm of the exact solution.
TEST(Accuracy, TheNormHasTheWholeTensorAndTheRates)
{
  const auto square = [](const Settings &more)
  {
    return std::pow(
        run_settings(Settings{"Boundary default/Value=0", "Equation/Exact solution=x + 2*y"} +
                     more)["/accuracy/true_error"],
        2);
  };
  const double values = 8. / 3.;
  EXPECT_NEAR(square({"Equation/Diffusivity=3; 5"}), 3. + 4. * 5. + 5. / 2. * values, 1e-10);
  EXPECT_NEAR(square({"Equation/Name=formula", "Equation/Viscous flux x=2*u_x + u_y",
                      "Equation/Viscous flux y=u_x + 2*u_y"}),
              14. + 2. / 2. * values, 1e-10);
  EXPECT_NEAR(square({"Equation/Name=convection-diffusion", "Equation/Velocity=3; 0",
                      "Equation/Reaction=7"}),
              5. + (0.5 + 3. / std::sqrt(2.) + 7.) * values, 1e-10);
  EXPECT_NEAR(square(in_time + Settings{"Time/End time=4", "Equation/Initial condition=0",
                                        "Equation/Exact solution=t * (x + 2*y)"}),
              64. / 3. * (5. + values / 4.), 1e-9);
}

/// Less its mean, x has the squared norm 1 + 1/12 on the unit interval.
TEST(Accuracy, TheRelativeErrorIsOfTheSolutionLessItsMean)
{
  const auto size = [](const Settings &settings)
  {
    const Summary run = run_settings(settings);
    return run["/accuracy/error"] / run["/accuracy/relative"];
  };
  EXPECT_NEAR(size(manufactured(1, "300 + x")), std::sqrt(13. / 12.), 1e-9);
  EXPECT_NEAR(size(manufactured(1, "300 + x + t", in_time)), std::sqrt(14. / 12.), 1e-3);
}

TEST(Accuracy, HoldsWhereTheIndicatorIsTooSmall)
{
  const Settings corner = {"Equation/Exact solution=(x^2 + y^2)^0.1 * cos(0.2 * atan2(y, x))",
                           "Boundary default/Value=exact"};
  for (const char *strategy : {"hp", "h", "legendre-decay"})
    expect_promise_kept(corner + Settings{fmt::format("Adaptivity/Strategy={}", strategy)}, 0.1);
  expect_promise_kept(manufactured(2, "sin(2*pi*x) * sin(2*pi*y)", {"Mesh/Cells=2"}), 1e-2);
  expect_promise_kept(manufactured(2, "sin(2*pi*x) * sin(3*pi*y)",
                                   {"Mesh/Cells=4", "Equation/Name=convection-diffusion",
                                    "Equation/Reaction=-0.9999 * 13*pi^2"}),
                      0.1, 20.);
}

TEST(Accuracy, HoldsForNonlinearProblemsAndSystems)
{
  expect_promise_kept({"Equation/Name=formula", "Definitions=g = u_x^2 + u_y^2",
                       "Mesh/Lower corner=-1", "Mesh/Cells=4", "Equation/Viscous flux x=g * u_x",
                       "Equation/Viscous flux y=g * u_y", "Equation/Source=1",
                       "Equation/Exact solution=0.75 * 0.5^(1/3) * (1 - (x^2 + y^2)^(2/3))",
                       "Boundary default/Value=exact"},
                      1e-3);
  expect_promise_kept(manufactured(2, "exp(-200 * ((x-0.3)^2 + (y-0.6)^2)); sin(4*x*y)",
                                   {"Equation/Name=formula", "Equation/Components=u, v",
                                    "Equation/Viscous flux x=4*u_x + 2*v_y; u_y + v_x",
                                    "Equation/Viscous flux y=u_y + v_x; 4*v_y + 2*u_x"}),
                      1e-2);
}

TEST(Accuracy, LayersAreNotSkipped)
{
  for (const char *method : {"sipg", "continuous"})
    expect_promise_kept(transport +
                            Settings{"Equation/Diffusivity=1e-6",
                                     "Equation/Source=3 * cos(3*x) + 9e-6 * sin(3*x)",
                                     "Equation/Exact solution=sin(3*x) + 0.01 * exp((x-1) / 1e-6)",
                                     "Boundary default/Value=exact",
                                     fmt::format("Discretization/Method={}", method)},
                        3e-3, 10.);
  expect_promise_kept(
      transport + Settings{"Equation/Velocity=0", "Mesh/Cells=2", "Equation/Diffusivity=1e-10",
                           "Equation/Reaction=1", "Equation/Source=sign(x-0.5)",
                           "Equation/Exact solution=sign(x-0.5) * (1 - exp(-abs(x-0.5) / 1e-5))",
                           "Boundary default/Value=exact"},
      1e-3);
}

TEST(Accuracy, HoldsForEveryTimeScheme)
{
  for (const char *scheme : {"dg", "crank-nicolson", "backward-euler"})
    expect_promise_kept(manufactured(1, "sin(pi*x) * cos(t)",
                                     in_time + Settings{fmt::format("Time/Scheme={}", scheme)}),
                        0.03, 10.);
  for (const char *scheme : {"dg", "runge-kutta"})
    expect_promise_kept(in_time + transport +
                            Settings{"Equation/Diffusivity=0", "Mesh/Periodic=left:right",
                                     "Time/End time=5",
                                     "Equation/Exact solution=exp(2 * sin(2*pi * (x-t)))",
                                     fmt::format("Time/Scheme={}", scheme)},
                        1e-2);
}

/// The slow mode starts ten thousand times smaller, and ends as all of the solution.
TEST(Accuracy, CountsTheGrowthOfEarlierErrors)
{
  const Settings growth =
      in_time + Settings{"Dimension=1",
                         "Equation/Source=24 * u",
                         "Boundary default/Value=0",
                         "Mesh/Cells=3",
                         "Mesh/Distortion=0.2",
                         "Definitions=slow = 1e-4 * exp((24 - pi^2) * t) * sin(pi*x)",
                         "Equation/Exact solution=exp((24 - 4*pi^2) * t) * sin(2*pi*x) + slow"};
  expect_promise_kept(growth, 1e-2);
  const Summary once = run_settings(
      adaptive + growth + Settings{"Adaptivity/Tolerance=1e-2", "Adaptivity/Max repeats=0"});
  EXPECT_EQ(once.status, "stopped");
  EXPECT_GT(once["/accuracy/true_error"], 1e-2);
  EXPECT_GT(once["/accuracy/error"], once["/accuracy/true_error"]);
}

/// The seed is far below the tolerance, and the first step would be ten times its time to grow.
TEST(Accuracy, LongStepsDoNotDampASeed)
{
  const Settings logistic =
      in_time + Settings{"Dimension=1", "Equation/Source=1e4 * u * (1 - u)",
                         "Boundary default/Type=neumann",
                         "Equation/Exact solution=1 / (1 + 1e6 * exp(-1e4 * t))"};
  expect_promise_kept(logistic, 1e-3);
  expect_promise_kept(logistic + Settings{"Discretization/Method=continuous"}, 1e-3);
  EXPECT_NEAR(run_settings(logistic + Settings{"Adaptivity/Tolerance=1e-3"})["/integrals/u"], 1.,
              1e-6);
  EXPECT_EQ(
      run_settings(logistic + adaptive + Settings{"Time/Step=0.01", "Adaptivity/Tolerance=1e-3"})
          .status,
      "stopped");

  expect_promise_kept(
      logistic + Settings{"Equation/Source=t > 0.3 ? 1e4 * u * (1 - u) : 0",
                          "Equation/Exact solution=1 / (1 + 1e6 * exp(-1e4 * max(t - 0.3, 0)))"},
      1e-3);

  const Summary crosswise =
      run_settings(adaptive + in_time +
                   Settings{"Dimension=1", "Equation/Name=formula", "Equation/Components=u, v",
                            "Equation/Source=1e4 * (v - u^3); 1e4 * (u - v^3)",
                            "Equation/Initial condition=1e-6; 1e-6",
                            "Boundary default/Type=outflow", "Adaptivity/Tolerance=1e-3"});
  EXPECT_NEAR(crosswise["/integrals/u"], 1., 1e-6);
}

/// An undershoot ahead of the front blows up.
TEST(Accuracy, ARunThatErrorsHaveWreckedStartsAnew)
{
  const Settings fisher = adaptive + in_time +
                          Settings{"Dimension=1",
                                   "Mesh/Upper corner=100",
                                   "Time/End time=20",
                                   "Equation/Source=u * (1 - u)",
                                   "Equation/Initial condition=x < 10 ? 1 : 0",
                                   "Boundary default/Type=neumann",
                                   "Adaptivity/Relative tolerance=0.01"};
  EXPECT_EQ(run_settings(fisher).status, "done");
  EXPECT_EQ(run_settings(fisher + Settings{"Adaptivity/Max repeats=0"}).status, "stopped");
}

TEST(Accuracy, ARestingInterfaceTakesLongSteps)
{
  const Summary run =
      run_settings(adaptive + in_time +
                   Settings{"Dimension=1", "Equation/Source=5e3 * (u - u^3)",
                            "Equation/Exact solution=tanh(50 * (x - 0.47))",
                            "Boundary default/Type=neumann", "Adaptivity/Tolerance=1e-3"});
  EXPECT_LE(run["/accuracy/true_error"], 1e-3);
  EXPECT_LT(run["/steps"], 100.);
}

/// It is odd about the middle of the one cell, so degree 2 is no better than degree 1.
TEST(Accuracy, SymmetryHidesNoErrorInTime)
{
  expect_promise_kept(
      in_time +
          Settings{
              "Dimension=1", "Equation/Diffusivity=0.01",
              "Definitions=s = 1e-3; l = 0.01 * pi^2; m = min(max(t - 0.37, 0), s)",
              "Equation/Source=t > 0.37 && t < 0.37 + s ? cos(pi*x) / s : 0",
              "Equation/Exact solution=cos(pi*x) / (s*l) * (exp(l*m) - 1) * exp(-l * (t - 0.37))",
              "Boundary default/Type=neumann"},
      0.017);
}

TEST(Accuracy, ABoundaryValueMaySwitchOn)
{
  const Settings rod =
      adaptive + in_time + Settings{"Dimension=1", "Boundary default/Value=t > 0.5 ? 1 : 0"};
  const Summary run = run_settings(rod);
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(run["/integrals/u"], 1. - 8. / (M_PI * M_PI) * std::exp(-0.5 * M_PI * M_PI), 1e-6);
}

TEST(Accuracy, HoldsAtNarrowCoefficients)
{
  expect_promise_kept(
      {"Dimension=1", "Equation/Diffusivity=1 / (1 + 1e7 * exp(-((x - 0.37) / 1e-5)^2))",
       "Equation/Exact solution=x + 50 * sqrt(pi) * (1 + erf((x - 0.37) / 1e-5))",
       "Boundary left/Value=0", "Boundary right/Type=neumann", "Boundary right/Value=1"},
      0.1);

  // A point sink of the strength 20 between two resistances.
  const Summary sink = run_settings(
      adaptive + Settings{"Dimension=1", "Equation/Name=convection-diffusion",
                          "Equation/Reaction=abs(x - 0.37) < 1e-6 ? 1e7 : 0",
                          "Boundary default/Value=1", "Output/Points=0.37",
                          "Adaptivity/Relative tolerance=0.1", "Adaptivity/Cut at jumps=false"});
  EXPECT_NEAR(sink["/points/u/0"], 1. / (1. + 20. * 0.37 * 0.63), 0.04);
}

TEST(Accuracy, AFixedStepThatIsTooLongIsNotDone)
{
  const Summary run = run_settings(
      manufactured(1, "sin(pi*x) * cos(5*t)", adaptive + in_time + Settings{"Time/Step=0.25"}));
  EXPECT_EQ(run.status, "stopped");
  EXPECT_GT(run["/accuracy/error"], run["/accuracy/true_error"]);
}

TEST(Accuracy, UnitsAndOffsetsDoNotChangeTheMeshes)
{
  const auto meshes = [](const Settings &more, const double length, const double k,
                         const double size, const double offset)
  {
    return run_settings(
               manufactured(2,
                            fmt::format("{} + {} * atan(9 * (x + 0.4*y) / {} - 4 - t / {})", offset,
                                        size, length, length * length / k),
                            adaptive + more +
                                Settings{fmt::format("Mesh/Upper corner={}", length),
                                         fmt::format("Equation/Diffusivity={}", k),
                                         fmt::format("Time/End time={}", length * length / k)}))
        .statistics.at("dofs");
  };
  for (const Settings &more :
       {Settings(), Settings{"Adaptivity/Strategy=legendre-decay"},
        Settings{"Adaptivity/Strategy=jump-regularity", "Adaptivity/Relative tolerance=1e-3"},
        in_time + Settings{"Adaptivity/Relative tolerance=1e-2"}})
  {
    const std::vector<double> plain = meshes(more, 1., 1., 1., 0.);
    EXPECT_GT(plain.back(), 2. * 9.);
    EXPECT_EQ(meshes(more, 1e-3, 8.854e-12, 230., 0.), plain)
        << fmt::format("{}", fmt::join(more, " "));
    // Five digits are lost, so cells that nearly tie may be marked otherwise.
    const std::vector<double> shifted = meshes(more, 1., 1., 1., 1e5);
    ASSERT_EQ(shifted.size(), plain.size()) << fmt::format("{}", fmt::join(more, " "));
    for (std::size_t i = 0; i < plain.size(); ++i)
      EXPECT_NEAR(shifted[i], plain[i], 0.01 * plain[i]) << fmt::format("{}", fmt::join(more, " "));
  }
}

TEST(Accuracy, EitherToleranceSuffices)
{
  const auto unknowns = [](const Settings &tolerances)
  { return run_settings(manufactured(1, "exp(3*x)", adaptive + tolerances))["/dofs"]; };
  const double loose = unknowns({"Adaptivity/Tolerance=0.1"});
  EXPECT_EQ(unknowns({}), unknowns({"Adaptivity/Relative tolerance=1e-4"}));
  EXPECT_GT(unknowns({"Adaptivity/Tolerance=1e-7"}), unknowns({}));
  EXPECT_EQ(unknowns({"Adaptivity/Tolerance=0.1", "Adaptivity/Relative tolerance=1e-8"}), loose);
  EXPECT_EQ(unknowns({"Adaptivity/Tolerance=1e-9", "Adaptivity/Relative tolerance=1e-4"}),
            unknowns({}));
}

TEST(Accuracy, RoundOffEndsARun)
{
  for (const Settings &regime : {Settings(), in_time})
    for (const char *solution : {"0", "300", "1 + x + 2*y"})
    {
      const Summary run = run_settings(manufactured(2, solution, adaptive + regime));
      EXPECT_EQ(run.status, "done") << solution;
      EXPECT_LE(run["/dofs"], 9.) << solution;
    }
  const Summary run = run_settings(
      manufactured(2, "exp(x) * sin(y)", adaptive + Settings{"Adaptivity/Tolerance=1e-20"}));
  EXPECT_EQ(run.status, "stopped");
  EXPECT_LT(run["/accuracy/error"], 1e-11);
  EXPECT_LT(run["/dofs"], 5000.);
}

/// The values are from symmetry, and from the Fourier series.
TEST(Accuracy, AJumpInTheBoundaryDataDoesNotStarveTheRest)
{
  const Summary run = run_settings(adaptive + Settings{"Mesh/Cells=2", "Boundary top/Value=1",
                                                       "Boundary default/Value=0",
                                                       "Output/Points=0.5, 0.5; 0.5, 0.75"});
  double value = 0.;
  for (int n = 1; n < 40; n += 2)
    value += 4. / (n * M_PI) * std::sin(0.5 * n * M_PI) * std::sinh(0.75 * n * M_PI) /
             std::sinh(n * M_PI);
  EXPECT_EQ(run.status, "stopped");
  EXPECT_NEAR(run["/points/u/0"], 0.25, 1e-5);
  EXPECT_NEAR(run["/points/u/1"], value, 1e-5);
}

TEST(Accuracy, AFixedMeshRepeatsAnIndicatorThatSymmetryDoesNotHide)
{
  for (const Settings &settings : {Settings{"Equation/Source=1", "Boundary default/Value=0"},
                                   manufactured(1, "sin(2*pi*x)", {"Mesh/Cells=2"})})
  {
    const Summary run = run_settings(settings);
    EXPECT_GT(run["/estimate"], 1e-3);
    EXPECT_EQ(run["/accuracy/error"], run["/estimate"]);
    EXPECT_EQ(run["/accuracy/checked"], 0.);
  }
}

/// The indicator of the thinnest cells is 10,000 times their error.
TEST(Accuracy, ThinCellsDoNotHideTheErrorOfThickerOnes)
{
  const Summary run = run_settings(
      manufactured(2, "exp(-y/0.01) * (2 + cos(x))",
                   {"Mesh/Upper corner=6, 1", "Mesh/Cells=12, 14", "Mesh/Grading=1, 1e6",
                    "Adaptivity/Strategy=p", "Adaptivity/Tolerance=0.5"}));
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/accuracy/true_error"], run["/accuracy/error"]);
}
} // namespace
