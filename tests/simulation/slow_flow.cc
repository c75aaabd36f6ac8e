#include "run_case.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

#include <cmath>

namespace
{
/// Shock capturing is on by default, and must leave these flows alone.
Summary run_as_without_capturing(const Settings &settings, const std::string &figure)
{
  Summary run = run_settings(settings);
  const Summary plain = run_settings(settings + Settings{"Discretization/Shock capturing=none"});
  EXPECT_NEAR(run[figure] / plain[figure], 1., 1e-7);
  EXPECT_EQ(run["/shock_capturing/share"], 0.);
  return run;
}

const Settings hot_and_cold = {
    "Equation/Name=navier-stokes",    "Equation/Gas constant=287",
    "Equation/Viscosity=1.8e-5",      "Boundary left/Type=isothermal-wall",
    "Boundary left/Temperature=900",  "Boundary right/Type=isothermal-wall",
    "Boundary right/Temperature=300", "Output/Forces on=right"};

TEST(SlowFlow, StillAirConductsByFouriersLaw)
{
  const Summary run = run_as_without_capturing(
      hot_and_cold + Settings{"Dimension=1", "Mesh/Cells=16", "Mesh/Upper corner=0.05",
                              "Equation/Initial condition=1e5/(287*600); 0; 1e5"},
      "/integrals/p");
  const double conductivity = 1.8e-5 * 3.5 * 287. / 0.72;
  EXPECT_NEAR(run.tables.at("wall-right").at("heat_flux")[0], conductivity * 600. / 0.05, 0.3);
}

TEST(SlowFlow, AHeatedCavityGetsNoViscosity)
{
  run_as_without_capturing(hot_and_cold +
                               Settings{"Mesh/Cells=6", "Mesh/Upper corner=0.02",
                                        "Equation/Body force=0; -9.81",
                                        "Equation/Initial condition=1e5/(287*600); 0; 0; 1e5",
                                        "Boundary default/Type=adiabatic-wall"},
                           "/integrals/p");
}

TEST(SlowFlow, ASubsonicSteadyFlowGetsNoneOnACoarseMesh)
{
  run_as_without_capturing({"Mesh/Generator=cylinder", "Equation/Name=navier-stokes",
                            "Equation/Mach number=0.3", "Equation/Reynolds number=20",
                            "Boundary wall/Type=adiabatic-wall", "Boundary default/Type=far-field",
                            "Output/Forces on=wall"},
                           "/forces/wall/drag");
}

const Settings carried = {
    "Dimension=1",         "Mesh/Cells=16",           "Mesh/Periodic=left:right",
    "Equation/Name=euler", "Time/Scheme=runge-kutta", "Time/End time=0.25"};

TEST(SlowFlow, AHotSpotIsCarriedAlongUnharmed)
{
  const Summary run = run_as_without_capturing(
      carried + Settings{"Equation/Exact solution=1/(1 + 2*exp(-((x - t - 0.4)/0.08)^2)); 1; "
                         "1/(1.4*0.01^2)"},
      "/errors/rho/L2");
  EXPECT_LT(run["/errors/rho/L2"], 0.01);
  EXPECT_EQ(run["/shock_capturing/greatest_share"], 0.);
}

/// The viscosity of a contact goes with the flow's speed, so the speed of sound hardly matters.
TEST(SlowFlow, ASharpContactIsSmearedNoMoreThanAFastOne)
{
  const auto at = [](const std::string &mach)
  {
    return run_settings(carried + Settings{"Equation/Exact solution=abs(x - t - 0.35) < 0.2 ? 1 : "
                                           "0.25; 1; 1/(1.4*" +
                                           mach + "^2)"});
  };
  const Summary fast = at("0.5");
  EXPECT_LE(at("0.02")["/errors/rho/L2"], fast["/errors/rho/L2"]);
  EXPECT_GT(fast["/shock_capturing/share"], 0.);
}

/// The correction for slow flow would cost its velocity an order.
TEST(SlowFlow, SoundKeepsItsOrder)
{
  const auto error = [](const std::string &cells)
  {
    return run_settings(carried +
                        Settings{"Mesh/Cells=" + cells, "Discretization/Degree=1",
                                 "Definitions=a = 1e-6 * sin(2*pi*(x - t))",
                                 "Equation/Exact solution=1 + a; a; 1/1.4 + a"})["/errors/u/L2"];
  };
  EXPECT_GT(error("16") / error("32"), 3.7);
}

/// A wave of sound that crosses a sponge fades by the integral of its rate over the speed.
TEST(Sponge, DampsWhatPassesThrough)
{
  const Settings pulse =
      carried + Settings{"Mesh/Cells=40",
                         "Discretization/Degree=3",
                         "Time/End time=0.6",
                         "Output/Points=0.8",
                         "Definitions=a = 1e-5 * exp(-((x - 0.2)/0.04)^2)",
                         "Equation/Initial condition=1 + a; a; 1/1.4 + a",
                         "Equation/Sponge=abs(x - 0.5) < 0.1 ? 20 * cos(5*pi*(x - 0.5))^2 : 0"};
  EXPECT_NEAR(run_settings(pulse + Settings{"Equation/Sponge state=1; 0; 1/1.4"})["/points/u/0"] /
                  1e-5,
              std::exp(-2.), 1e-3);
  EXPECT_TRUE(contains(input_error_of([&] { run_settings(pulse); }), "Sponge state"));
  EXPECT_TRUE(contains(
      input_error_of(
          [&] {
            run_settings(pulse + Settings{"Equation/Mach number=0.5", "Equation/Sponge=x - 0.5"});
          }),
      "negative"));
}

TEST(Shocks, TheShareOfViscousCellsIsReported)
{
  const Summary run = run_shipped("euler/sod.prm");
  EXPECT_GT(run["/shock_capturing/share"], 0.);
  EXPECT_GE(run["/shock_capturing/greatest_share"], run["/shock_capturing/share"]);
  // Two fronts and the ends of a fan are rough.
  EXPECT_LT(run["/shock_capturing/greatest_share"], 0.2);
  EXPECT_EQ(run.statistics.at("shock_capturing_share").back(), run["/shock_capturing/share"]);
}
} // namespace
