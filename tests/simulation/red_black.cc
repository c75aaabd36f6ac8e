#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
TEST(RedBlack, ReproducesTheReference)
{
  const auto table = read_columns(TEST_FILES "/red_black.csv");
  for (std::size_t i = 0; i < table.at("dim").size(); ++i)
  {
    const auto text = [&](const std::string &column) { return table.at(column)[i]; };
    if (text("dim") == "2" && std::stoi(text("steps")) > 100 && !runs_long_cases())
      continue;
    const Settings settings = {"Time/Subdomains=" + text("subdomains_per_side"),
                               "Mesh/Cells=" + text("subdomains_per_side") + "*" +
                                   text("cells_per_subdomain_side"),
                               "Time/Step=" + text("tau"),
                               "Time/End time=" + text("tau") + "*" + text("steps"),
                               "Discretization/Load=" + text("load"),
                               "Output/Postprocessors=points"};
    const std::string file = "heat/red_black_" + text("dim") + "d.prm";
    EXPECT_NEAR(run_shipped(file, settings)["/errors/u/nodal"] / std::stod(text("red_black_error")),
                1., 1e-6)
        << i;
    if (std::stoi(text("steps")) < 80)
    {
      EXPECT_NEAR(
          run_shipped(file, settings + Settings{"Time/Scheme=backward-euler"})["/errors/u/nodal"] /
              std::stod(text("backward_euler_error")),
          1., 1e-6)
          << i;
    }
  }
}

/// The exact solution decays from an L2 norm of about 4.
TEST(RedBlack, StaysBoundedWithHugeSteps)
{
  const Summary run = run_shipped("heat/red_black_2d.prm",
                                  {"Equation/Exact solution=0", "Equation/Source=0",
                                   "Equation/Initial condition=sin(pi*x/10) * sin(pi*y/10)",
                                   "Time/Step=1000/36", "Time/End time=200*1000/36"});
  const std::vector<double> &norms = run.statistics.at("errors_u_L2");
  EXPECT_LT(*std::max_element(norms.begin() + 100, norms.end()),
            *std::max_element(norms.begin(), norms.begin() + 100));
}

/// With tau ~ h^2 the error falls at least as h^(3/2).
TEST(RedBlack, ConvergesForTheGeneralOperator)
{
  for (const std::string shape : {"box", "simplex"})
    for (const std::string subdomains : {"4, 1", "3, 3"})
    {
      const auto error = [&](const int cells)
      {
        return run_settings(manufactured(
            2, "sin(2*x + t) * exp(y)",
            {"Mesh/Cell shape=" + shape, fmt::format("Mesh/Cells={}", cells),
             "Equation/Name=convection-diffusion", "Equation/Diffusivity=1 + x*t; 0.2; 0.2; 1 + y",
             "Equation/Velocity=1 + t; x", "Equation/Reaction=t + y", "Equation/Form=advective",
             "Boundary top/Type=robin", "Boundary top/Coefficient=1", "Boundary top/Value=exact",
             "Time/Scheme=red-black", "Time/Subdomains=" + subdomains,
             fmt::format("Time/Step=1/{}^2", cells), "Time/End time=0.125"}))["/errors/u/L2"];
      };
      EXPECT_GT(std::log2(error(12) / error(24)), 1.5) << shape << subdomains;
    }
}

TEST(RedBlack, SaysWhatItCannotDo)
{
  for (const auto &[setting, words] : {std::pair("Discretization/Method=sipg", "continuous"),
                                       {"Discretization/Degree=2", "degree 1"},
                                       {"Time/Step=auto", "a number"},
                                       {"Equation/Name=burgers", "linear"},
                                       {"Adaptivity/Strategy=hp", "keeps its mesh"},
                                       {"Time/Subdomains=0", "whole number"}})
    EXPECT_TRUE(contains(
        input_error_of([setting = setting] { run_shipped("heat/red_black_1d.prm", {setting}); }),
        words));
}
} // namespace
