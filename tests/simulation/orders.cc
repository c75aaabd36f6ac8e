#include "run_case.h"

#include <gtest/gtest.h>

#include <cmath>

namespace
{
using Orders = testing::TestWithParam<std::tuple<int, std::string, int, double>>;

TEST_P(Orders, AreThoseOfTheTheory)
{
  const auto &[dimension, method, degree, distortion] = GetParam();
  const std::array solutions = {"sin(3*x + 1)", "sin(3*x + 1) * cos(2*y)",
                                "sin(3*x + 1) * cos(2*y) * exp(z)"};
  const int coarse = dimension == 3 ? 1 : 2;
  std::vector<Summary> runs;
  for (const int refinements : {coarse, coarse + 1})
    runs.push_back(run_settings(manufactured(dimension, solutions.at(dimension - 1),
                                             {"Discretization/Method=" + method,
                                              "Discretization/Degree=" + std::to_string(degree),
                                              "Mesh/Cells=" + std::to_string(degree == 1 ? 4 : 2),
                                              "Mesh/Distortion=" + std::to_string(distortion),
                                              "Mesh/Refinements=" + std::to_string(refinements)})));
  const auto order = [&](const std::string &norm)
  { return std::log2(runs[0]["/errors/u/" + norm] / runs[1]["/errors/u/" + norm]); };

  EXPECT_NEAR(order("H1"), degree, 0.15);
  const bool may_lose_one = method != "sipg" && degree % 2 == 0;
  EXPECT_GT(order("L2"), (may_lose_one ? degree : degree + 1) - 0.2);
}

INSTANTIATE_TEST_SUITE_P(Poisson, Orders,
                         testing::Combine(testing::Values(1, 2, 3),
                                          testing::Values("sipg", "nipg", "iipg"),
                                          testing::Values(1, 2, 3, 4), testing::Values(0., 0.15)));
} // namespace
