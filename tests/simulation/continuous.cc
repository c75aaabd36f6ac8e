#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
const Settings continuous = {"Discretization/Method=continuous"};
const Settings linear = continuous + Settings{"Discretization/Degree=1"};

/// The values are those of an independent program.
TEST(Continuous, LinearTrianglesHaveTheirKnownErrors)
{
  const Summary run = run_shipped("poisson/linear_triangles.prm");
  const std::array<std::array<double, 2>, 4> known = {{{3.46347542e-03, 4.66652928e-02},
                                                       {9.21340952e-04, 2.40029283e-02},
                                                       {2.34152398e-04, 1.20894489e-02},
                                                       {5.87835988e-05, 6.05587068e-03}}};
  for (std::size_t level = 0; level < known.size(); ++level)
  {
    EXPECT_NEAR(run.convergence.at("errors_u_L2")[level] / known[level][0], 1., 1e-5);
    EXPECT_NEAR(run.convergence.at("errors_u_H1")[level] / known[level][1], 1., 1e-5);
  }
}

/// D. Janovská (2011).
TEST(Continuous, FiveIntervalsHaveThePublishedValues)
{
  const Summary run = run_settings(
      linear + Settings{"Dimension=1", "Mesh/Cells=5", "Equation/Name=convection-diffusion",
                        "Equation/Reaction=1", "Equation/Source=2*x", "Boundary default/Value=0",
                        "Output/Points=0.2; 0.4; 0.6; 0.8"});
  const std::array known = {0.0575311184, 0.1012715436, 0.1168752524, 0.0888631994};
  for (std::size_t i = 0; i < known.size(); ++i)
    EXPECT_NEAR(run[fmt::format("/points/u/{}", i)], known[i], 1e-9);
  EXPECT_EQ(run["/dofs"], 6);
}

TEST(Continuous, ShowsTheOrdersOfTheTheory)
{
  for (const int dimension : {2, 3})
    for (const std::string shape : {"box", "simplex"})
      for (const int degree : {1, 2, 3})
      {
        const Summary run = run_settings(manufactured(
            dimension,
            dimension == 2 ? "sin(3*x + 1) * cos(2*y)" : "sin(3*x + 1) * cos(2*y) * exp(z)",
            continuous +
                Settings{"Mesh/Cell shape=" + shape,
                         fmt::format("Mesh/Cells={}", degree == 1 ? 3 : 2), "Mesh/Distortion=0.15",
                         fmt::format("Mesh/Refinements={}", 4 - dimension),
                         fmt::format("Discretization/Degree={}", degree),
                         "Boundary left/Type=neumann", "Boundary left/Value=exact",
                         "Boundary top/Type=robin", "Boundary top/Coefficient=2",
                         "Boundary top/Value=exact", "Study/Refine=space", "Study/Levels=2"}));
        EXPECT_NEAR(run.convergence.at("errors_u_H1_order").back(), degree, 0.15)
            << dimension << shape;
        EXPECT_NEAR(run.convergence.at("errors_u_L2_order").back(), degree + 1, 0.2)
            << dimension << shape;
      }
}

TEST(Continuous, ResolvesTheCornerOfTheLShape)
{
  const Summary run =
      run_shipped("poisson/l_shape.prm", continuous + Settings{"Adaptivity/Tolerance=2.5e-5"});
  EXPECT_LT(run["/errors/u/H1"], 1e-5);
  EXPECT_LE(run["/dofs"], 5000);
}

/// On n intervals the stiffness matrix has the eigenvalues 2 n (1 - c), and the mass matrix (2 + c)
/// / 3 n, for c = cos(k pi / n).
TEST(Continuous, ConditionNumbersGrowAsTheTheorySays)
{
  const Settings settings = linear + Settings{"Solver/Report spectrum=true"};
  const Summary line = run_settings(manufactured(1, "x^2", settings + Settings{"Mesh/Cells=20"}));
  const double c = std::cos(M_PI / 20);
  EXPECT_NEAR(line["/spectrum/stiffness/condition"], (1. + c) / (1. - c), 1e-6);
  EXPECT_NEAR(line["/spectrum/mass/condition"], (2. + c) / (2. - c), 1e-6);
  for (const int dimension : {2, 3})
  {
    const auto with = [&](const int cells)
    {
      return run_settings(manufactured(
          dimension, "x^2",
          settings + Settings{"Mesh/Cell shape=simplex", fmt::format("Mesh/Cells={}", cells)}));
    };
    const Summary coarse = with(6);
    const Summary fine = with(12);
    EXPECT_NEAR(fine["/spectrum/stiffness/condition"] / coarse["/spectrum/stiffness/condition"], 4.,
                0.2);
    // Wathen's bound (1987) is for the exact mass matrix, which tetrahedra do not have.
    if (dimension == 2)
    {
      EXPECT_LT(fine["/spectrum/mass/condition"], dimension + 2);
    }
    EXPECT_LT(std::log2(fine["/spectrum/mass/condition"] / coarse["/spectrum/mass/condition"]),
              0.5);
  }
}

TEST(Continuous, AllLinearSolversAgree)
{
  for (const int degree : {1, 3})
    for (const std::string boundary : {"dirichlet", "neumann"})
    {
      const Settings settings = manufactured(
          2, "cos(pi*x) * cos(pi*y)",
          continuous + Settings{"Mesh/Cells=8", "Mesh/Distortion=0.2",
                                "Boundary default/Type=" + boundary, "Solver/Tolerance=1e-10",
                                fmt::format("Discretization/Degree={}", degree)});
      const double expected = run_settings(settings)["/errors/u/L2"];
      EXPECT_LT(expected, 0.02);
      for (const std::string solver : {"multigrid", "aggregation", "jacobi", "richardson"})
        EXPECT_NEAR(run_settings(settings + Settings{"Solver/Linear=" + solver})["/errors/u/L2"],
                    expected, 1e-8)
            << solver << boundary << degree;
    }
}

TEST(Continuous, MultigridNeedsNoMoreIterationsOnAFinerMesh)
{
  for (const int degree : {1, 4})
  {
    const auto iterations = [&](const int cells)
    {
      return run_settings(manufactured(
          2, "exp(x) * sin(5*y)",
          continuous +
              Settings{"Solver/Linear=multigrid", fmt::format("Mesh/Cells={}", cells / degree),
                       fmt::format("Discretization/Degree={}", degree)}))["/linear_iterations"];
    };
    EXPECT_LT(iterations(256), 1.5 * iterations(64));
  }
}

/// With its optimal parameter, streamline upwinding is exact in the nodes of a uniform 1D mesh.
TEST(Continuous, UpwindingIsExactInTheNodesOfABoundaryLayer)
{
  const Settings settings = linear + Settings{"Dimension=1",
                                              "Mesh/Cells=10",
                                              "Equation/Name=convection-diffusion",
                                              "Equation/Diffusivity=0.02",
                                              "Equation/Velocity=1",
                                              "Equation/Source=1",
                                              "Boundary default/Value=0",
                                              "Output/Points=0.9"};
  EXPECT_NEAR(run_settings(settings)["/points/u/0"], 0.9 - std::exp(-5.), 1e-12);
  EXPECT_GT(run_settings(settings + Settings{"Discretization/Stabilization=none"})["/points/u/0"],
            1.2);
}

/// The solution lies in the space, and in that of the schemes of order 2 and more.
TEST(Continuous, EverySchemeIsConsistentWithUpwindingAndMovingBoundaryValues)
{
  for (const std::string shape : {"box", "simplex"})
    for (const std::string scheme :
         {"dg", "backward-euler", "crank-nicolson", "forward-euler", "runge-kutta"})
    {
      const Summary run = run_settings(manufactured(
          2, "(1 + t) * (x^2 + x*y) + t",
          continuous + Settings{"Mesh/Cells=3", "Mesh/Cell shape=" + shape,
                                "Equation/Name=convection-diffusion", "Equation/Diffusivity=0.01",
                                "Equation/Velocity=1; -0.5", "Time/Scheme=" + scheme,
                                "Time/End time=0.05", "Time/Step=0.005"}));
      EXPECT_LT(run["/errors/u/L2"], 1e-10) << scheme << shape;
    }
}

TEST(Continuous, SchemesKeepTheirOrders)
{
  for (const auto &[scheme, order] :
       {std::pair("backward-euler", 1.), {"crank-nicolson", 2.}, {"dg", 3.}})
  {
    const Summary run = run_settings(manufactured(
        1, "(1 + x^2) * sin(3*t)",
        continuous + Settings{"Mesh/Cells=2", "Equation/Name=heat", "Equation/Diffusivity=0.1",
                              std::string("Time/Scheme=") + scheme, "Time/Degree=1",
                              "Time/Step=0.02", "Study/Refine=time", "Study/Levels=2"}));
    EXPECT_NEAR(run.convergence.at("errors_u_L2_order").back(), order, 0.15) << scheme;
  }
}

/// On n intervals the sine decays at the rate 2 n^2 (1 - c) with lumped mass, and 3 / (2 + c) times
/// that without.
TEST(Continuous, ExplicitStepsAreStableWithEitherMass)
{
  const double c = std::cos(M_PI / 10);
  for (const std::string mass : {"lumped", "consistent"})
  {
    const Settings settings = linear + Settings{"Dimension=1",
                                                "Mesh/Cells=10",
                                                "Equation/Name=heat",
                                                "Equation/Initial condition=sin(pi*x)",
                                                "Boundary default/Value=0",
                                                "Discretization/Mass=" + mass,
                                                "Time/Scheme=runge-kutta",
                                                "Time/End time=0.1",
                                                "Output/Points=0.5"};
    EXPECT_NEAR(run_settings(settings)["/points/u/0"],
                std::exp(-20. * (1. - c) * (mass == "lumped" ? 1. : 3. / (2. + c))), 1e-6);
    EXPECT_THROW(
        run_settings(settings + Settings{"Time/Scheme=forward-euler", "Time/Step=0.00625"}),
        residua::ComputationError);
    for (const int dimension : {2, 3})
      for (const std::string shape : {"box", "simplex"})
      {
        const Summary rough = run_settings(
            settings + Settings{fmt::format("Dimension={}", dimension), "Mesh/Cells=4",
                                "Mesh/Cell shape=" + shape,
                                "Equation/Initial condition=sin(90*x*y + 1)",
                                "Equation/Exact solution=0", "Boundary default/Type=neumann",
                                "Time/Scheme=forward-euler", "Output/Points="});
        const std::vector<double> &slopes = rough.statistics.at("errors_u_H1");
        EXPECT_LT(slopes.back(), 0.3 * slopes.front()) << mass << shape << dimension;
      }
  }
}

TEST(Continuous, ConservesThroughAdaptation)
{
  for (const std::string shape : {"box", "simplex"})
  {
    const Summary run = run_settings(
        continuous + Settings{"Mesh/Cells=4", "Mesh/Cell shape=" + shape,
                              "Mesh/Periodic=left:right, bottom:top",
                              "Equation/Name=convection-diffusion", "Equation/Diffusivity=0.01",
                              "Equation/Velocity=1; 1",
                              "Equation/Initial condition=exp(-100 * ((x-0.6)^2 + (y-0.6)^2))",
                              "Time/Scheme=dg", "Time/End time=0.4", "Adaptivity/Strategy=hp",
                              "Adaptivity/Tolerance=5e-3", "Output/Points=0, 0"});
    EXPECT_GT(run["/cycles"], 5);
    EXPECT_NEAR(run["/integrals/u"], run.statistics.at("integrals_u")[0], 1e-12);
    EXPECT_NEAR(run["/points/u/0"], 1. / 2.6, 5e-3);
  }
}

TEST(Continuous, SolvesNonlinearEquations)
{
  const Summary run =
      run_settings(continuous + Settings{"Dimension=1", "Mesh/Cells=20", "Discretization/Degree=4",
                                         "Equation/Name=burgers", "Equation/Diffusivity=0.1",
                                         "Equation/Exact solution=-tanh((x - 0.5) / 0.2)",
                                         "Boundary default/Value=exact"});
  EXPECT_LT(run["/errors/u/L2"], 1e-6);
}

TEST(Continuous, SaysWhatItCannotDo)
{
  const auto error = [](const std::string &file, const Settings &settings)
  { return input_error_of([&] { run_shipped(file, continuous + settings); }); };
  EXPECT_TRUE(contains(error("euler/sod.prm", {}), "discontinuous method"));
  EXPECT_TRUE(contains(error("poisson/linear_triangles.prm",
                             {"Discretization/Degree=2", "Discretization/Mass=lumped"}),
                       "Degree = 1"));
  EXPECT_TRUE(contains(error("poisson/peak.prm", {"Solver/Linear=block-ilu"}), "no blocks"));
}
} // namespace
