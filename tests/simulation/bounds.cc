#include "run_case.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

#include <cmath>

namespace
{
const Settings transport = {"Equation/Name=convection-diffusion", "Equation/Diffusivity=0",
                            "Discretization/Keep bounds=true",    "Quantity least/Type=minimum",
                            "Quantity most/Type=maximum",         "Time/Scheme=runge-kutta"};

const Settings slug =
    transport + Settings{"Dimension=1",
                         "Mesh/Cells=20",
                         "Mesh/Periodic=left:right",
                         "Equation/Velocity=1",
                         "Equation/Initial condition=abs(x - 0.33) < 0.14 ? 350 : 300",
                         "Time/End time=0.3"};

void expect_within(const Summary &run, const double low, const double high)
{
  const double round_off = 1e-12 * high;
  for (const double least : run.statistics.at("quantities_least"))
    EXPECT_GE(least, low - round_off);
  for (const double most : run.statistics.at("quantities_most"))
    EXPECT_LE(most, high + round_off);
}

TEST(Bounds, ASlugKeepsThemAndItsIntegralUnderEveryScheme)
{
  EXPECT_GT(
      run_settings(slug + Settings{"Discretization/Keep bounds=false"})["/quantities/most/value"],
      352.);
  for (const Settings &scheme : {Settings(),
                                 {"Time/Order=4", "Discretization/Degree=5"},
                                 {"Time/Scheme=crank-nicolson", "Time/Step=0.05"},
                                 {"Time/Scheme=dg", "Time/Step=0.03", "Equation/Diffusivity=1e-4"},
                                 {"Adaptivity/Strategy=hp", "Adaptivity/Relative tolerance=0.3"}})
  {
    const Summary run = run_settings(slug + scheme);
    expect_within(run, 300., 350.);
    EXPECT_NEAR(run["/integrals/u"], run.statistics.at("integrals_u")[0], 1e-10);
    EXPECT_GT(run["/quantities/most/value"], 345.);
  }
}

TEST(Bounds, HoldInTwoAndThreeDimensionsAndOnSimplices)
{
  const Settings disc =
      transport +
      Settings{"Mesh/Cells=10", "Boundary default/Value=0",
               "Equation/Velocity=sin(pi*x)^2 * sin(2*pi*y); -sin(pi*y)^2 * sin(2*pi*x)",
               "Equation/Initial condition=(x - 0.5)^2 + (y - 0.7)^2 < 0.04", "Time/End time=0.2"};
  for (const Settings &mesh :
       {Settings(),
        {"Mesh/Simplices=native"},
        {"Dimension=3", "Mesh/Cells=4", "Equation/Velocity=0.5 - y; x - 0.5; 0.2"}})
  {
    const Summary run = run_settings(disc + mesh);
    expect_within(run, 0., 1.);
    EXPECT_GT(run["/quantities/most/value"], 0.9);
  }
}

TEST(Bounds, ComeFromTheInflowAtAllTimes)
{
  const Summary run =
      run_settings(transport + Settings{"Dimension=1", "Mesh/Cells=40", "Equation/Velocity=1",
                                        "Boundary left/Value=abs(t - 0.4) < 0.15 ? 7 : 0",
                                        "Boundary right/Type=outflow", "Time/End time=0.8"});
  expect_within(run, 0., 7.);
  EXPECT_NEAR(run["/quantities/most/value"], 7., 0.01);
  EXPECT_NEAR(run["/integrals/u"], 2.1, 0.01);
}

TEST(Bounds, HardlyHarmASmoothWave)
{
  const Settings wave = slug + Settings{"Equation/Exact solution=sin(2*pi*(x - t))",
                                        "Equation/Initial condition=exact"};
  EXPECT_LT(run_settings(wave)["/errors/u/L2"],
            1.5 *
                run_settings(wave + Settings{"Discretization/Keep bounds=false"})["/errors/u/L2"]);
}

TEST(Bounds, HoldInASteadyState)
{
  const Summary run = run_settings(
      transport + Settings{"Time/Scheme=steady", "Mesh/Cells=8", "Equation/Velocity=1; 0.6",
                           "Boundary default/Value=y > 0.3 + 0.6 * x"});
  expect_within(run, 0., 1.);
  EXPECT_NEAR(run["/integrals/u"], 0.4, 0.005);
}

TEST(Bounds, AreKeptOnlyWhereTheEquationKeepsThem)
{
  // Both a source and a converging flow pile up more than the data have.
  for (const std::string cause : {"Equation/Source=100", "Equation/Velocity=sin(2*pi*x)"})
    EXPECT_GT(run_settings(slug + Settings{cause})["/quantities/most/value"], 375.) << cause;
  EXPECT_NEAR(run_settings(slug + Settings{"Equation/Reaction=2"})["/integrals/u"] / 314.,
              std::exp(-0.6), 1e-5);

  const auto refusal = [](const Settings &settings)
  { return input_error_of([&] { run_settings(slug + settings); }); };
  EXPECT_TRUE(contains(refusal({"Equation/Source=sin(2*pi*x)"}), "do not bound this solution"));
  EXPECT_TRUE(contains(refusal({"Discretization/Method=continuous"}), "sipg"));
  EXPECT_TRUE(contains(refusal({"Equation/Capacity=2"}), "Capacity"));
}
} // namespace
