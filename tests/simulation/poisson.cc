#include "run_case.h"
#include "support/input_error.h"

namespace
{
using Poisson = testing::TestWithParam<int>;

const std::array<std::string, 3> quadratics = {"1 + x - 2*x^2", "1 + x - 2*x^2 + 3*x*y + y^2",
                                               "1 + x - 2*x^2 + 3*x*y + y^2 - y*z + z^2"};

TEST_P(Poisson, ReproducesAPolynomialWithEveryBoundaryTypeAndATensor)
{
  const int dimension = GetParam();
  const std::array<std::string, 3> tensors = {"2 + x", "2 + x; 0.5; 0.3; 1 + y",
                                              "2 + x; 0.5; 0; 0.3; 1 + y; 0.2; 0; 0.2; 3"};
  const Summary run = run_settings(manufactured(
      dimension, quadratics.at(dimension - 1),
      {"Mesh/Cells=3", "Mesh/Distortion=0.15", "Equation/Diffusivity=" + tensors.at(dimension - 1),
       "Boundary left/Type=neumann", "Boundary left/Value=exact", "Boundary 1/Type=robin",
       "Boundary 1/Value=exact", "Boundary 1/Coefficient=2 + x"}));
  EXPECT_LT(run["/errors/u/H1"], 1e-9);
  EXPECT_LT(run["/estimate"], 1e-9);
}

/// The flux is 1 throughout, so u' is 1 on the left and 1e-6 on the right.
TEST_P(Poisson, KeepsTheKinkAtAJumpOfTheDiffusivity)
{
  const Summary run = run_settings({"Dimension=" + std::to_string(GetParam()), "Mesh/Cells=4",
                                    "Equation/Diffusivity=x < 0.5 ? 1 : 1e6",
                                    "Equation/Exact solution=x < 0.5 ? x - 0.5 : 1e-6 * (x - 0.5)",
                                    "Boundary default/Value=exact"});
  EXPECT_LT(run["/errors/u/H1"], 1e-10);
}

/// u = 2 + 3 x, k = 2: k du/dn is 6 on the right, and k du/dn + 4 u is 2 on the left.
TEST_P(Poisson, ReadsNeumannAndRobinDataAsDocumented)
{
  const int dimension = GetParam();
  const std::array<std::string, 3> points = {"0.25", "0.25, 0.5", "0.25, 0.5, 1"};
  const Summary run = run_settings({"Dimension=" + std::to_string(dimension), "Mesh/Cells=2",
                                    "Equation/Diffusivity=2", "Boundary default/Type=neumann",
                                    "Boundary default/Value=6 * nx", "Boundary left/Type=robin",
                                    "Boundary left/Coefficient=4", "Boundary left/Value=2",
                                    "Output/Points=" + points.at(dimension - 1)});
  EXPECT_NEAR(run["/points/u/0"], 2.75, 1e-11);
  EXPECT_NEAR(run["/integrals/u"], 3.5, 1e-11);
  EXPECT_NEAR(run["/measure"], 1., 1e-14);
}

TEST_P(Poisson, PureNeumannProblemGetsMeanZero)
{
  const Summary run =
      run_settings(manufactured(GetParam(), "cos(pi*x) + (x - 0.5)^3",
                                {"Mesh/Cells=3", "Mesh/Distortion=0.1", "Discretization/Degree=4",
                                 "Boundary default/Type=neumann"}));
  EXPECT_NEAR(run["/integrals/u"], 0., 1e-13);
  EXPECT_LT(run["/errors/u/L2"], 5e-5);
}

TEST_P(Poisson, IncompatibleNeumannDataAreRefusedWithTheMismatch)
{
  const std::string message = input_error_of(
      [&]
      {
        run_settings({"Dimension=" + std::to_string(GetParam()), "Equation/Source=0.25 + cos(pi*x)",
                      "Boundary default/Type=neumann"});
      });
  EXPECT_TRUE(contains(message, "mismatch is 0.25."));
}

INSTANTIATE_TEST_SUITE_P(Dimensions, Poisson, testing::Values(1, 2, 3));

TEST(PureNeumann, RoughButCompatibleDataAreAccepted)
{
  const Summary peak = run_shipped("poisson/peak.prm",
                                   {"Boundary default/Type=neumann", "Adaptivity/Tolerance=1e-3"});
  EXPECT_LT(peak["/errors/u/H1"], 1.6e-3);
  const Summary step = run_settings(
      {"Mesh/Cells=4", "Equation/Source=x < 0.3 ? 7 : -3", "Boundary default/Type=neumann"});
  EXPECT_EQ(step.status, "done");
}
} // namespace
