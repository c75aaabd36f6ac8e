#include "run_case.h"
#include "support/input_error.h"

#include <cmath>

namespace
{
const Settings ldg = {"Discretization/Method=ldg"};

TEST(LocalDG, HasTheFullOrder)
{
  for (const auto &[dimension, degree] : {std::pair(1, 3), {2, 1}, {2, 2}, {3, 1}})
  {
    const Summary run = run_settings(manufactured(
        dimension,
        dimension == 1   ? "sin(3*x)"
        : dimension == 2 ? "sin(3*x + y)"
                         : "sin(3*x + y - z)",
        ldg + Settings{"Equation/Name=convection-diffusion", "Equation/Diffusivity=1 + x^2",
                       dimension == 1   ? "Equation/Velocity=2"
                       : dimension == 2 ? "Equation/Velocity=2; -x"
                                        : "Equation/Velocity=2; -x; 1",
                       "Mesh/Cells=3", "Mesh/Distortion=0.15", "Study/Refine=space",
                       dimension == 3 ? "Study/Levels=2" : "Study/Levels=4",
                       "Discretization/Degree=" + std::to_string(degree)}));
    const std::vector<double> &errors = run.convergence.at("errors_u_L2");
    EXPECT_NEAR(std::log2(errors.end()[-2] / errors.back()), degree + 1, 0.15) << dimension << "D";
  }
}

/// Each term and each boundary type, across hanging faces in all orientations.
TEST(LocalDG, ReproducesALinearSolution)
{
  const Settings boundaries = {"Boundary left/Type=robin",
                               "Boundary left/Coefficient=3",
                               "Boundary left/Value=exact",
                               "Boundary right/Type=neumann",
                               "Boundary right/Value=exact",
                               "Boundary top/Type=total-flux",
                               "Boundary top/Value=exact",
                               "Mesh/Cell shape=simplex",
                               "Adaptivity/Min level=x + y < 0.4 ? 1 : 0"};
  EXPECT_LT(run_settings(manufactured(
                2, "1 + x - 2*y",
                ldg + boundaries +
                    Settings{"Mesh/Cells=2", "Equation/Name=formula", "Equation/Flux x=u + y",
                             "Equation/Flux y=-2*u", "Equation/Viscous flux x=2*u_x + u_y",
                             "Equation/Viscous flux y=3*u_y + 0.5*u_x",
                             "Equation/Source=u_x - u + (1 + x - 2*y) + 4"}))["/errors/u/H1"],
            1e-11);
  EXPECT_LT(run_settings(manufactured(3, "1 + x - 2*y + 3*z",
                                      ldg + boundaries +
                                          Settings{"Discretization/Degree=1"}))["/errors/u/H1"],
            1e-11);
}

TEST(LocalDG, TakesAContrastASeamAndAFreeConstant)
{
  EXPECT_LT(run_settings(manufactured(
                2, "x < 0.5 ? x : 0.5 + 1e-6 * (x - 0.5)",
                ldg + Settings{"Mesh/Cells=4",
                               "Equation/Diffusivity=x < 0.5 ? 1 : 1e6"}))["/errors/u/H1"],
            1e-8);
  const Summary run = run_settings(manufactured(
      2, "sin(2*pi*x) * cos(pi*y)",
      ldg + Settings{"Mesh/Periodic=left:right", "Mesh/Cells=3", "Boundary default/Type=neumann",
                     "Adaptivity/Min level=x < 0.2 ? 1 : 0", "Discretization/Degree=7"}));
  EXPECT_LT(run["/errors/u/L2"], 1e-6);
}

/// A Gauss rule would miss a part of each, and with it an error that no cell's indicator sees.
TEST(LocalDG, IntegratesRoughData)
{
  const Summary run = run_settings(
      manufactured(1, "x > 0 ? x^1.1 : 0",
                   ldg + Settings{"Mesh/Lower corner=-1", "Mesh/Cells=2", "Adaptivity/Strategy=hp",
                                  "Adaptivity/Relative tolerance=1e-2"}));
  EXPECT_LT(run["/accuracy/true_error"], run["/accuracy/error"]);
  EXPECT_NEAR(run["/integrals/u"], 1. / 2.1, 1e-4);

  // The mean of u across the box is y times the heat that enters.
  const Summary spot = run_settings(
      ldg + Settings{"Dimension=3", "Boundary default/Type=neumann", "Boundary bottom/Value=0",
                     "Boundary top/Type=neumann", "Boundary top/Value=x < 0.1 && z < 0.7 ? 1 : 0",
                     "Output/Points=0.1, 1, 0.5; 0.9, 1, 0.5"});
  EXPECT_NEAR(spot["/integrals/u"], 0.07 / 2., 1e-10);
  EXPECT_GT(spot["/points/u/0"], 2. * spot["/points/u/1"]);
}

TEST(LocalDG, RefusesWhatItCannotSolve)
{
  for (const auto &[setting, message] : std::map<std::string, std::string>{
           {"Time/Scheme=dg", "only steady equations"},
           {"Equation/Source=u^2", "it needs a linear equation"},
           {"Mesh/Simplices=native", "Set Mesh/Simplices = split"},
           {"Discretization/Penalty=0", "expected a number of at least 1e-06"}})
    EXPECT_TRUE(
        contains(input_error_of([&, &one = setting]
                                { run_settings(manufactured(2, "x", ldg + Settings{one})); }),
                 message));
}
} // namespace
