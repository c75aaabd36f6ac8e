#include "run_case.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
const Settings adaptive = {"Adaptivity/Strategy=hp", "Adaptivity/Relative tolerance=1e-3"};
const Settings cold_sides = {"Boundary default/Value=0"};
const std::string heater = "(abs(x-0.4) < 0.05 && abs(y-0.6) < 0.05 ? 100 : 0)";

/// The integral of u at t = 1 in an insulated box, which is all the heat that has come in.
double heat_gained(const Settings &settings)
{
  return run_settings(Settings{"Equation/Name=heat", "Boundary default/Type=neumann",
                               "Time/Scheme=dg", "Time/End time=1"} +
                      settings)["/integrals/u"];
}

/// The sine coefficient of the function that is 1 within 0.05 of `middle`.
double of_patch(const int n, const double middle)
{
  return 4. * std::sin(n * M_PI * middle) * std::sin(n * M_PI * 0.05) / (n * M_PI);
}

TEST(HiddenData, AHeaterIsFoundFromOneCellByEveryTrialSpace)
{
  double middle = 0.;
  for (int i = 1; i < 600; ++i)
    for (int j = 1; j < 600; ++j)
      middle += 100. * of_patch(i, 0.4) * of_patch(j, 0.6) * std::sin(i * M_PI * 0.4) *
                std::sin(j * M_PI * 0.6) / (M_PI * M_PI * (i * i + j * j));
  for (const char *method :
       {"Discretization/Method=sipg", "Discretization/Method=continuous", "Mesh/Simplices=native"})
  {
    const Summary run =
        run_settings(Settings{"Equation/Source=" + heater, "Output/Points=0.4, 0.6", method} +
                     cold_sides + adaptive + Settings{"Adaptivity/Relative tolerance=5e-3"});
    EXPECT_EQ(run.status, "done") << method;
    EXPECT_NEAR(run["/points/u/0"], middle, 1e-4) << method;
  }
}

/// By Green's function of the disc.
TEST(HiddenData, ANarrowGaussianActsAsAPointSourceOnCurvedCells)
{
  const Summary run =
      run_settings(Settings{"Mesh/Generator=disc",
                            "Equation/Source=exp(-((x+0.1)^2 + (y-0.6)^2) / 1e-8) / (pi*1e-8)",
                            "Output/Points=0, 0"} +
                   cold_sides + adaptive);
  EXPECT_NEAR(run["/points/u/0"], -std::log(std::hypot(0.1, 0.6)) / (2. * M_PI), 2e-5);
}

TEST(HiddenData, NarrowBoundaryDataAreFound)
{
  double by_flux = 0.;
  double by_value = 0.;
  for (int n = 1; n < 100; ++n)
  {
    const double k = n * M_PI;
    const double mode = std::sin(0.4 * k) * std::sinh(0.8 * k);
    by_flux += 10. * of_patch(n, 0.4) * mode / (k * std::cosh(k));
    by_value += 2. * std::sqrt(M_PI) * std::exp(-k * k * 1e-6 / 4.) * std::sin(0.31 * k) * mode /
                std::sinh(k);
  }
  const Settings common = cold_sides + adaptive + Settings{"Output/Points=0.4, 0.8"};
  EXPECT_NEAR(
      run_settings(common +
                   Settings{"Boundary top/Type=neumann",
                            "Boundary top/Value=abs(x-0.4) < 0.05 ? 10 : 0"})["/points/u/0"],
      by_flux, 1e-4 * by_flux);
  EXPECT_NEAR(
      run_settings(common +
                   Settings{"Boundary top/Value=1000 * exp(-((x-0.31) / 1e-3)^2)"})["/points/u/0"],
      by_value, 1e-3 * by_value);
}

/// The resistances of a bar add up, and Kirchhoff's transform of u is linear.
TEST(HiddenData, NarrowCoefficientsAreFound)
{
  const Settings bar = Settings{"Dimension=1", "Boundary left/Value=0", "Boundary right/Value=1",
                                "Output/Points=0.9"} +
                       adaptive;
  const auto value = [&](const Settings &more) { return run_settings(bar + more)["/points/u/0"]; };
  EXPECT_NEAR(value({"Equation/Diffusivity=1 / (1 + 1e4 * exp(-((x-0.61) / 1e-4)^2))"}),
              1. - 0.1 / (1. + std::sqrt(M_PI)), 1e-5);
  EXPECT_NEAR(value({"Equation/Diffusivity=x < 0.5 ? 1e5 : (abs(x-0.7) < 1e-4 ? 1e-4 : 1)"}),
              1. - 0.1 / (2.5 - 2e-4 + 5e-6), 1e-4);
  EXPECT_NEAR(value({"Equation/Name=formula",
                     "Equation/Viscous flux x=(1 + 100 * exp(-((u-0.37) / 0.01)^2)) * u_x"}),
              0.9 - 0.1 * std::sqrt(M_PI), 1e-5);
}

/// The window delays the heating by the integral of its peak.
TEST(HiddenData, NoStepPassesOverAWindowInTheState)
{
  const Settings melting = {"Dimension=1",
                            "Adaptivity/Strategy=hp",
                            "Equation/Name=heat",
                            "Equation/Initial condition=300",
                            "Equation/Source=1 / (1 + 500 * exp(-((u - 343.3) / 0.02)^2))",
                            "Boundary default/Type=neumann",
                            "Time/End time=100"};
  EXPECT_NEAR(run_settings(melting + Settings{"Time/Scheme=dg"})["/integrals/u"],
              400. - 10. * std::sqrt(M_PI), 1e-3);
  EXPECT_EQ(run_settings(melting + Settings{"Time/Scheme=runge-kutta", "Equation/Diffusivity=1e-6"})
                .status,
            "stopped");
}

TEST(HiddenData, AFixedMeshGetsTheirIntegrals)
{
  const auto gained = [](const std::string &source, const Settings &more = {})
  { return heat_gained(Settings{"Equation/Source=" + source} + more); };
  EXPECT_NEAR(gained(heater), 1., 1e-10);
  EXPECT_NEAR(gained(heater + " + 0 * x - 1e-12 * u^3"), 1., 1e-10);
  EXPECT_NEAR(gained(heater, {"Mesh/Cells=3", "Mesh/Distortion=0.2"}), 1., 1e-3);
  EXPECT_NEAR(gained("(x-0.3)^2 + (y-0.4)^2 < 4e-10 ? 1 / (pi*4e-10) : 0"), 1., 1e-3);
  EXPECT_NEAR(gained("max(0, 1 - ((x-0.3) / 0.03)^8)"), 0.06 * 8. / 9., 1e-8);
  EXPECT_NEAR(gained("x > 0.3 ? (x-0.3)^-0.9 : 0", {"Dimension=1"}), 10. * std::pow(0.7, 0.1),
              1e-3);
  EXPECT_NEAR(
      gained("exp(-((x-0.3)^2 + (y-0.4)^2 + (z-0.8)^2) / 1e-6) / (pi*1e-6)^1.5", {"Dimension=3"}),
      1., 1e-6);
  EXPECT_NEAR(
      heat_gained({"Boundary top/Type=neumann", "Boundary top/Value=abs(x-0.4) < 1e-4 ? 5e3 : 0"}),
      1., 1e-10);
  EXPECT_NEAR(
      heat_gained({"Equation/Initial condition=exp(-((x-0.3)^2 + (y-0.4)^2) / 1e-8) / (pi*1e-8)"}),
      1., 1e-6);
}

TEST(HiddenData, StepsLandOnPulses)
{
  for (const char *scheme : {"Time/Scheme=dg", "Time/Scheme=crank-nicolson",
                             "Time/Scheme=runge-kutta", "Time/Step=0.25"})
  {
    const auto gained = [&](const std::string &source)
    {
      return heat_gained(
          {"Dimension=1", "Equation/Diffusivity=1e-3", "Equation/Source=" + source, scheme});
    };
    EXPECT_NEAR(gained("t > 0.3 && t < 0.300001 ? 1e6 : 0"), 1., 1e-7) << scheme;
    EXPECT_NEAR(gained("sin(20*pi*t) > 0 ? 2 : 0"), 1., 1e-7) << scheme;
    EXPECT_NEAR(gained("1 + (-1)^floor(t / 0.01)"), 1., 1e-7) << scheme;
  }
}

TEST(HiddenData, BriefPeaksAreFound)
{
  const auto gained = [](const std::string &source) {
    return heat_gained(Settings{"Dimension=1", "Equation/Source=" + source} + adaptive);
  };
  EXPECT_NEAR(gained("exp(-((x-0.3) / 0.05)^2 - ((t-0.613) / 1e-4)^2) / (pi * 0.05 * 1e-4)"), 1.,
              1e-4);
  EXPECT_NEAR(gained("(1-u) * exp(-((t-0.52) / 1e-4)^2) / (sqrt(pi) * 1e-4)"), 1. - std::exp(-1.),
              1e-4);
  EXPECT_NEAR(
      heat_gained(Settings{"Dimension=1", "Boundary left/Type=neumann",
                           "Boundary left/Value=exp(-((x-t+0.52) / 1e-4)^2) / (sqrt(pi) * 1e-4)"} +
                  adaptive),
      1., 1e-4);
}

TEST(HiddenData, AManufacturedSourceFollowsACoefficientInTime)
{
  const Summary run =
      run_settings(manufactured(1, "exp(-((x-0.5) / 0.01)^2)",
                                Settings{"Equation/Name=heat", "Equation/Diffusivity=1 + t",
                                         "Time/Scheme=dg", "Time/End time=1"} +
                                    adaptive));
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/errors/u/L2"], 1e-4);
}

/// With u_h = 0, the errors are the norms of the exact solution.
TEST(HiddenData, TheErrorsSeePeaksLayersAndSingularities)
{
  const auto norm = [](const int dimension, const std::string &solution)
  {
    return run_settings(
        Settings{fmt::format("Dimension={}", dimension), "Equation/Exact solution=" + solution} +
        cold_sides)["/errors/u/H1"];
  };
  EXPECT_NEAR(norm(2, "exp(-1e7 * ((x-0.51)^2 + (y-0.117)^2))"), std::sqrt(M_PI), 1e-5);
  EXPECT_NEAR(norm(2, "exp((x-1) / 1e-6)"), std::sqrt(0.5e6), 0.1);
  EXPECT_NEAR(norm(1, "exp(500*x) / exp(500)"), std::sqrt(250.), 1e-2);
  EXPECT_NEAR(norm(1, "x^0.75"), 0.75 * std::sqrt(2.), 5e-3);
}
} // namespace
