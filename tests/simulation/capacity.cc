#include "modelling.h"

namespace
{
const Settings insulated = {"Equation/Name=heat", "Boundary default/Type=neumann",
                            "Time/Scheme=dg"};

/// Layers of capacities 1 and 4, at first at 1 and 0, end at 1/5.
TEST(Capacity, WeighsTheMeanThatLayersReach)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary = run_settings(
        insulated + space +
        Settings{"Mesh/Cells=4, 1", "Equation/Capacity=x < 0.5 ? 1 : 4", "Time/End time=40",
                 "Equation/Initial condition=x < 0.5 ? 1 - 4*x^2 : 0", "Time/Step=1",
                 "Output/Points=0.9, 0.5"});
    EXPECT_NEAR(summary["/points/u/0"], 1. / 3. / 2.5, 1e-9);
  }
}

/// A node on the interface has two initial values.
TEST(Capacity, WeighsTheFirstStateOfContinuousElements)
{
  for (const Settings &mass : {Settings{}, {"Discretization/Mass=lumped"}})
    EXPECT_NEAR(
        run_settings(insulated + continuous + mass +
                     Settings{"Dimension=1", "Mesh/Cells=4", "Equation/Capacity=x < 0.5 ? 1 : 4",
                              "Equation/Initial condition=x < 0.5", "Time/End time=40",
                              "Time/Step=1"})["/integrals/u"],
        0.2, 1e-9);
}

/// 0.3 of the rod holds 1 and the latent heat 0.5, and in the end all is solid.
TEST(Capacity, TheFirstStateKeepsItsLatentHeat)
{
  for (const Settings &space : {Settings{}, continuous})
    EXPECT_NEAR(run_settings(insulated + space +
                             Settings{"Dimension=1", "Mesh/Cells=2",
                                      "Equation/Capacity=abs(u - 0.8) < 0.05 ? 6 : 1",
                                      "Equation/Initial condition=x < 0.3", "Time/End time=10",
                                      "Time/Step=0.5"})["/integrals/u"],
                0.45, 1e-4);
}

/// Under a source of 3, u + u^2 / 2 = 3 t. Any scheme that keeps what is stored is exact.
TEST(Capacity, ThatDependsOnTheStateIsIntegratedExactly)
{
  for (const Settings &space : trial_spaces)
    for (const std::string scheme : {"dg", "backward-euler", "crank-nicolson", "runge-kutta"})
    {
      const Summary summary = run_settings(insulated + space +
                                           Settings{"Equation/Capacity=1 + u", "Equation/Source=3",
                                                    "Equation/Diffusivity=1e-3",
                                                    "Time/Scheme=" + scheme, "Time/Step=0.125"});
      EXPECT_NEAR(summary["/integrals/u"], std::sqrt(7.) - 1., 1e-11) << scheme;
      EXPECT_NEAR(summary["/stored/u"], 3., 1e-11) << scheme;
    }
}

/// One long step passes over each peak, which holds 2.
TEST(Capacity, NoStepSkipsALatentHeat)
{
  for (const std::string peak :
       {"2/(0.001*sqrt(pi)) * exp(-((u - m)/0.001)^2)", "abs(u - m) < 1e-4 ? 1e4 : 0"})
    for (const std::string scheme : {"backward-euler", "forward-euler"})
    {
      const Summary summary = run_settings(
          insulated + Settings{"Dimension=1", "Mesh/Cells=2", "Definitions=m = x < 0.5 ? 301 : 302",
                               "Equation/Capacity=1 + (" + peak + ")", "Equation/Source=5",
                               "Equation/Diffusivity=1e-12", "Equation/Initial condition=300",
                               "Time/Scheme=" + scheme, "Time/Step=1"});
      EXPECT_NEAR(summary["/integrals/u"], 303., 1e-7) << peak << " " << scheme;
    }
}

TEST(Capacity, KeepsTheOrderWithManufacturedSources)
{
  const Settings nonlinear = manufactured(
      2, "2 + sin(2*x + y) * (1 + t)",
      {"Equation/Name=heat", "Equation/Capacity=(1 + x) * exp(u/3) + y", "Mesh/Cells=3",
       "Equation/Diffusivity=1 + u/4", "Time/Scheme=dg", "Time/Step=0.05", "Time/End time=0.1"});
  for (const Settings &space : trial_spaces)
    EXPECT_NEAR(order_of(nonlinear + space), 3., 0.25);
  const Settings linear = {"Equation/Capacity=5 + x", "Equation/Diffusivity=0.05", "Mesh/Cells=6",
                           "Discretization/Degree=1", "Time/Step=0.01"};
  for (const Settings &scheme :
       {Settings{"Time/Scheme=runge-kutta"}, continuous + Settings{"Time/Scheme=runge-kutta"},
        continuous + Settings{"Discretization/Mass=lumped"},
        Settings{"Time/Scheme=red-black", "Time/Step=0.001"}})
    EXPECT_NEAR(order_of(nonlinear + linear + scheme), 2., 0.3) << scheme.back();
}

/// Three points in time give 2 q + 1 = 5.
TEST(Capacity, KeepsTheOrderInTime)
{
  const auto error = [](const double step)
  {
    return run_settings(
        manufactured(1, "1 + sin(3*t)",
                     insulated + Settings{"Equation/Capacity=1 + u^2", "Equation/Name=formula",
                                          "Equation/Viscous flux x=u_x",
                                          fmt::format("Time/Step={}", step)}))["/errors/u/L2"];
  };
  EXPECT_NEAR(std::log2(error(0.1) / error(0.05)), 5., 0.3);
}

/// 2 A' = -A and 5 B' = A.
TEST(Capacity, IsOneForEachComponent)
{
  const Summary summary =
      run_settings(insulated + Settings{"Dimension=1", "Equation/Name=reacting-species",
                                        "Equation/Species=A, B", "Equation/Reactions=A -> B : 1",
                                        "Equation/Diffusivity=1", "Equation/Capacity=2; 5",
                                        "Equation/Initial condition=1; 0", "Time/Step=0.05"});
  EXPECT_NEAR(summary["/integrals/A"], std::exp(-0.5), 1e-9);
  EXPECT_NEAR(summary["/integrals/B"], 0.4 * (1. - std::exp(-0.5)), 1e-9);
}

/// The norm holds C, so a change of the unit of heat changes no decision.
TEST(Capacity, TheClaimHoldsInAnyUnit)
{
  std::vector<double> steps;
  for (const std::string scale : {"1", "4194304"})
  {
    const Summary summary = run_settings(manufactured(
        1, "300 + 50 * exp(-t) * sin(4*x)",
        {"Equation/Name=heat", "Definitions=s = " + scale, "Equation/Capacity=s * (u/300)^2",
         "Equation/Diffusivity=s / 10", "Time/Scheme=dg", "Adaptivity/Strategy=hp"}));
    EXPECT_EQ(summary.status, "done");
    EXPECT_LE(summary["/accuracy/true_error"], summary["/accuracy/error"]);
    EXPECT_GE(summary["/accuracy/true_error"], 0.1 * summary["/accuracy/error"]);
    steps.push_back(summary["/steps"]);
  }
  EXPECT_NEAR(steps[0], steps[1], 1.);
}

/// Ice at its melting point, against a wall 10 K warmer. The front is at 2 l sqrt(k t / C), where
/// sqrt(pi) l exp(l^2) erf(l) is the Stefan number.
TEST(Capacity, AMeltingFrontIsStefans)
{
  const double stefan = 4.2e6 * 10. / 3.34e8;
  double l = 0.2;
  for (int i = 0; i < 100; ++i)
    l = std::sqrt(l * stefan / (std::sqrt(M_PI) * std::exp(l * l) * std::erf(l)));
  const Settings ice =
      insulated + quantity("front", "integral", {"Value=u > 273.15"}) +
      Settings{"Dimension=1",
               "Mesh/Upper corner=0.02",
               "Equation/Capacity=4.2e6 + 3.34e8/(0.05*sqrt(pi)) * exp(-((u - 273.15)/0.05)^2)",
               "Equation/Diffusivity=0.6",
               "Equation/Initial condition=273",
               "Boundary left/Value=283.15",
               "Time/End time=3600"};
  for (const Settings &resolution :
       {Settings{"Mesh/Cells=40", "Time/Step=60"},
        {"Adaptivity/Strategy=hp", "Adaptivity/Relative tolerance=0.1"}})
  {
    const Summary summary = run_settings(ice + resolution);
    EXPECT_EQ(summary.status, "done");
    EXPECT_NEAR(value_of(summary, "front") / (2. * l * std::sqrt(0.6 * 3600. / 4.2e6)), 1., 0.01);
  }
}

TEST(Capacity, RefusesWhatStoresNothing)
{
  const auto refusal = [](const std::string &capacity, const Settings &more = {})
  { return refusal_of(insulated + Settings{"Equation/Capacity=" + capacity} + more); };
  EXPECT_TRUE(contains(refusal("0"), "it must be positive"));
  EXPECT_TRUE(contains(refusal("x - 0.5"), "cannot be negative"));
  EXPECT_TRUE(contains(refusal("1 + t"), "cannot depend on t"));
  EXPECT_TRUE(contains(refusal("1 + exp(x*u)"), "cannot be integrated over u"));
  EXPECT_TRUE(contains(refusal("1; 1 + a", {"Equation/Name=formula", "Equation/Components=a, b"}),
                       "that of b can use only b"));
  EXPECT_TRUE(contains(refusal("1 + u", continuous + Settings{"Discretization/Mass=lumped"}),
                       "with a lumped mass"));
  EXPECT_TRUE(contains(message_of<residua::ComputationError>([&] { refusal("x < 0.5 ? 0 : 1"); }),
                       "must be positive, but is 0"));
}
} // namespace
