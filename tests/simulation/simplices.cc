#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
const Settings native = {"Mesh/Cell shape=simplex", "Mesh/Simplices=native"};

double last_order(const Summary &run, const std::string &norm)
{
  return run.convergence.at("errors_u_" + norm + "_order").back();
}

TEST(Simplices, HoldThePolynomialsOfTheirTotalDegreeAndNoOthers)
{
  for (const int dimension : {2, 3})
    for (int degree = 1; degree <= (dimension == 2 ? 8 : 4); ++degree)
    {
      const Settings mesh =
          native + Settings{"Mesh/Cells=2", "Mesh/Distortion=0.2", "Mesh/Diagonal=falling",
                            fmt::format("Mesh/Refinements={}", degree <= 2 ? 1 : 0),
                            fmt::format("Discretization/Degree={}", degree)};
      const Summary run = run_settings(manufactured(
          dimension, fmt::format("(0.2 + x - 0.7*y + {})^{}", dimension == 3 ? "z/2" : "0", degree),
          mesh));
      EXPECT_LT(run["/errors/u/H1"], 1e-9) << degree;
      EXPECT_LT(run["/estimate"], 1e-9) << degree;
      EXPECT_NEAR(run["/measure"], 1., 1e-13);
      EXPECT_EQ(run["/dofs"], run["/cells"] * (degree + 1) * (degree + 2) *
                                  (dimension == 3 ? degree + 3 : 3) / 6);
      EXPECT_GT(run_settings(manufactured(dimension, fmt::format("(3*x)^{} * y", degree),
                                          mesh))["/errors/u/H1"],
                1e-4);
    }
}

TEST(Simplices, ShowTheOrdersOfTheTheory)
{
  for (const std::string mesh : {"Mesh/Cells=2", "Mesh/Generator=disc"})
    for (const int degree : {1, 2, 3, 4})
    {
      const Summary run = run_settings(manufactured(
          2, "sin(3*x + 1) * cos(2*y)",
          {mesh, "Mesh/Simplices=native", fmt::format("Discretization/Degree={}", degree),
           degree < 3 ? "Mesh/Refinements=3" : "Mesh/Refinements=2", "Study/Refine=space",
           "Study/Levels=2"}));
      EXPECT_NEAR(last_order(run, "H1"), degree, 0.15) << mesh;
      EXPECT_NEAR(last_order(run, "L2"), degree + 1, 0.2) << mesh;
      EXPECT_NEAR(run["/measure"], mesh == "Mesh/Cells=2" ? 1. : M_PI, 1e-9);
    }
}

TEST(Simplices, ResolveTheCornerOfTheLShape)
{
  const Summary run = run_shipped(
      "poisson/l_shape.prm", {"Mesh/Simplices=native", "Output/Points=-0.5, 0.5; -0.3, -0.123"});
  EXPECT_LT(run["/errors/u/H1"], 1e-5);
  EXPECT_LE(run["/dofs"], 15000);
  EXPECT_NEAR(run["/estimate"] / run["/errors/u/H1"], 1.1, 0.5);
  EXPECT_NEAR(run["/points/u/0"], std::cbrt(0.5), 1e-6);
  EXPECT_NEAR(run["/points/u/1"],
              std::cbrt(0.09 + 0.123 * 0.123) * std::sin(2. / 3 * (M_PI + std::atan(0.41))), 1e-6);
}

TEST(Simplices, AllLinearSolversAgree)
{
  for (const std::string boundary : {"dirichlet", "neumann"})
  {
    const Settings settings =
        manufactured(2, "cos(pi*x) * cos(pi*y)",
                     native + Settings{"Mesh/Cells=4", "Boundary default/Type=" + boundary,
                                       "Solver/Tolerance=1e-10"});
    const double expected = run_settings(settings)["/errors/u/L2"];
    EXPECT_LT(expected, 0.01);
    for (const std::string solver :
         {"multigrid", "two-level-ilu", "block-ilu", "aggregation", "jacobi"})
      if (boundary == "dirichlet" || solver == "multigrid")
      {
        EXPECT_NEAR(run_settings(settings + Settings{"Solver/Linear=" + solver})["/errors/u/L2"],
                    expected, 1e-8)
            << solver;
      }
  }
}

TEST(Simplices, ConserveWhileTheyAreSplitAndMerged)
{
  for (const std::string scheme : {"runge-kutta", "dg"})
  {
    const Summary run = run_settings(
        native + Settings{"Mesh/Cells=4", "Mesh/Distortion=0.2",
                          "Mesh/Periodic=left:right, bottom:top",
                          "Equation/Name=convection-diffusion", "Equation/Diffusivity=0.01",
                          "Equation/Velocity=1; 1",
                          "Equation/Initial condition=exp(-100 * ((x-0.6)^2 + (y-0.6)^2))",
                          "Time/Scheme=" + scheme, "Time/End time=0.4", "Adaptivity/Strategy=hp",
                          "Adaptivity/Tolerance=5e-3", "Output/Points=0, 0"});
    const std::vector<double> &cells = run.statistics.at("cells");
    EXPECT_LT(cells.back(), *std::max_element(cells.begin(), cells.end())) << scheme;
    EXPECT_NEAR(run["/integrals/u"], run.statistics.at("integrals_u")[0], 1e-13) << scheme;
    EXPECT_NEAR(run["/points/u/0"], 1. / (1. + 4. * 100. * 0.01 * 0.4), 5e-3) << scheme;
  }
}

TEST(Simplices, KeepAUniformFlowOnACurvedMesh)
{
  const Summary run = run_settings(
      {"Mesh/Generator=disc", "Mesh/Simplices=native", "Mesh/Refinements=1", "Equation/Name=euler",
       "Equation/Exact solution=1; 0.4; 0.3; 1", "Boundary default/Value=exact",
       "Time/Scheme=runge-kutta", "Time/End time=0.2"});
  EXPECT_LT(run["/errors/p/L2"], 1e-12);
}

TEST(Simplices, CarryAViscousFlow)
{
  EXPECT_LT(run_shipped("navier_stokes/couette.prm", {"Mesh/Simplices=native"})["/errors/rho/L2"],
            1e-7);
}

TEST(Simplices, ReproduceTheTableOfIndicators)
{
  const auto table = read_columns(TEST_FILES "/burgers_indicators.csv");
  for (std::size_t i = 0; i < table.at("p").size(); ++i)
  {
    const auto number = [&](const std::string &column) { return std::stod(table.at(column)[i]); };
    if (number("triangles") / number("tau") > 3e4 && !runs_long_cases())
      continue;
    const Summary run =
        run_shipped("burgers/indicator_table.prm",
                    {"Discretization/Degree=" + table.at("p")[i],
                     fmt::format("Mesh/Cells={}", std::sqrt(number("triangles") / 2)),
                     "Time/Step=" + table.at("tau")[i], "Output/Postprocessors=errors"});
    EXPECT_NEAR(run["/errors/u/X"] / number("published_error"), 1., 0.05) << i;
    EXPECT_NEAR(run["/indicators/space"] / number("published_eta_S"), 1., 0.05) << i;
    EXPECT_NEAR(run["/indicators/time"] / number("eta_T"), 1., 0.05) << i;
  }
}

TEST(Simplices, HexahedraAreRefused)
{
  EXPECT_TRUE(contains(
      input_error_of([] { run_settings(manufactured(3, "x", {"Mesh/Simplices=native"})); }),
      "tetrahedra alone"));
}
} // namespace
