#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
using Settings = std::vector<std::string>;

TEST(ConvectionDiffusion, ResolvesABoundaryLayer)
{
  EXPECT_LT(run_shipped("convection_diffusion/boundary_layer.prm")["/errors/u/L2"], 1e-6);
  EXPECT_LT(run_shipped("convection_diffusion/boundary_layer_2d.prm",
                        {"Adaptivity/Tolerance=4e-3"})["/errors/u/L2"],
            1e-4);
}

/// u = (1 + t) (1 + x + 2 y), a = (1 + x, t), k = 2 + t and c = y. The data are derived by hand.
TEST(ConvectionDiffusion, KeepsALinearSolutionInBothFormsWithEveryBoundaryType)
{
  for (const std::string form : {"conservative", "advective"})
  {
    const Summary run =
        run_settings({"Definitions=s = 1 + x + 2*y; e = (1 + t)*s",
                      "Mesh/Cells=3",
                      "Mesh/Distortion=0.2",
                      "Equation/Name=convection-diffusion",
                      "Equation/Form=" + form,
                      "Equation/Exact solution=e",
                      "Equation/Velocity=1 + x; t",
                      "Equation/Diffusivity=2 + t",
                      "Equation/Reaction=y",
                      "Equation/Source=s + (1 + t)*(1 + x + 2*t) + y*e + sin(e - u)" +
                          std::string(form == "conservative" ? " + e" : ""),
                      "Boundary left/Type=total-flux",
                      "Boundary left/Value=-e + (2 + t)*(1 + t)",
                      "Boundary bottom/Value=e",
                      "Boundary right/Type=neumann",
                      "Boundary right/Value=(2 + t)*(1 + t)",
                      "Boundary top/Type=robin",
                      "Boundary top/Coefficient=t",
                      "Boundary top/Value=2*(2 + t)*(1 + t) + t*e",
                      "Time/Scheme=dg",
                      "Time/Degree=1",
                      "Time/Step=0.25"});
    EXPECT_LT(run["/errors/u/L2"], 1e-9) << form;
  }
}

TEST(ConvectionDiffusion, ConvergesInEveryDimensionWithExactFluxes)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string equation : {"convection-diffusion", "burgers", "reacting-species"})
    {
      Settings settings = {"Equation/Name=" + equation,
                           "Equation/Diffusivity=0.1 + 0.05*x*t",
                           "Mesh/Cells=3",
                           "Boundary left/Type=total-flux",
                           "Boundary left/Value=exact",
                           "Time/Scheme=dg",
                           "Time/Step=0.05",
                           "Time/End time=0.1",
                           "Study/Refine=space",
                           "Study/Levels=2"};
      if (equation != "burgers")
        settings.push_back("Equation/Velocity=" +
                           std::string("1+t; x-1; 0.5").substr(0, 5 * dimension - 2));
      if (equation == "reacting-species")
        settings.insert(settings.end(),
                        {"Equation/Species=u", "Equation/Reactions=2 u -> 0 : 1 + x"});
      const Summary run = run_settings(manufactured(
          dimension,
          std::string("0.2*sin(2*x - t") + std::array{")", " + y)", " + y - z)"}[dimension - 1],
          settings));
      EXPECT_GT(run.convergence.at("errors_u_L2_order")[0], 2.6) << equation << dimension;
    }
}

TEST(ConvectionDiffusion, LetsAPulseLeaveThroughTheOutflow)
{
  const Summary run =
      run_settings({"Dimension=1", "Mesh/Cells=20", "Discretization/Degree=5",
                    "Equation/Name=convection-diffusion", "Equation/Diffusivity=0",
                    "Equation/Velocity=1", "Equation/Exact solution=exp(-100*(x - 0.5 - t)^2)",
                    "Boundary left/Value=0", "Boundary right/Type=outflow",
                    "Time/Scheme=runge-kutta", "Time/Order=4", "Time/End time=0.5"});
  EXPECT_LT(run["/errors/u/L2"], 1e-5);
}

TEST(ConvectionDiffusion, TheAdvectiveFormRefusesANormalJump)
{
  const auto error = [](const std::string &velocity)
  {
    return input_error_of(
        [&]
        {
          run_settings({"Equation/Name=convection-diffusion", "Equation/Form=advective",
                        "Equation/Velocity=" + velocity, "Boundary default/Value=1"});
        });
  };
  EXPECT_TRUE(contains(error("1; y < 0.3 ? 1 : 2"), ", 0.3). Form = advective"));
  EXPECT_TRUE(contains(error("x + y < 0.7 ? 1 : 2; 1"), "jumps"));
  EXPECT_TRUE(contains(error("1 + floor(3 * x * y); 1"), "jumps"));
  const std::string in_disc = "(x - 0.5)^2 + (y - 0.5)^2 < 0.1";
  EXPECT_TRUE(contains(error(in_disc + " ? 1 : 2; 0"), "jumps"));
  EXPECT_EQ(error(in_disc + " ? 0.5 - y : 0; " + in_disc + " ? x - 0.5 : 0"), "");
  const std::string rankine = "(" + in_disc + " ? 10 : 1 / ((x - 0.5)^2 + (y - 0.5)^2))";
  EXPECT_EQ(error("(0.5 - y) * " + rankine + "; (x - 0.5) * " + rankine), "");
  EXPECT_EQ(error("y < 0.3 ? 1 : 2; 0"), "");
  EXPECT_EQ(error("x < 0.3 ? 0 : x - 0.3; 1"), "");

  const auto error_in_core = [](const std::string &velocity)
  {
    return input_error_of(
        [&]
        {
          run_shipped("poisson/two_materials.prm",
                      {"Equation/Name=convection-diffusion", "Equation/Form=advective",
                       "Equation/Velocity=" + velocity, "Adaptivity/Max cycles=1"});
        });
  };
  EXPECT_TRUE(contains(error_in_core("material(core); 0"), "jumps"));
  EXPECT_EQ(error_in_core("-y * material(core); x * material(core)"), "");
}

TEST(Burgers, OpensARarefactionThroughZero)
{
  const Summary run = run_settings({"Dimension=1", "Mesh/Cells=40", "Equation/Name=burgers",
                                    "Equation/Initial condition=sign(x - 0.5)",
                                    "Equation/Exact solution=max(-1, min(1, (x - 0.5) / 0.3))",
                                    "Boundary default/Value=exact", "Time/Scheme=runge-kutta",
                                    "Time/End time=0.3"});
  EXPECT_LT(run["/errors/u/L2"], 0.03);
}

/// The values are those of Hairer and Wanner, Solving Ordinary Differential Equations II, and of
/// the Bari test set (ROBER at 1e11).
TEST(ReactingSpecies, SolvesRobertsonsKinetics)
{
  const Summary run = run_shipped("reacting_species/robertson.prm");
  EXPECT_NEAR(run["/points/A/0"], 0.7158271, 2e-7);
  EXPECT_NEAR(run["/points/B/0"], 9.185535e-6, 1e-11);
  EXPECT_LT(run["/steps"], 200);

  const Summary late = run_shipped("reacting_species/robertson.prm",
                                   {"Time/End time=1e11", "Adaptivity/Tolerance=1e-7"});
  EXPECT_NEAR(late["/points/A/0"], 2.08334e-8, 2e-11);
  EXPECT_NEAR(late["/integrals/A"] + late["/integrals/B"] + late["/integrals/C"], 1., 1e-12);
}

TEST(ReactingSpecies, KeepsItsInvariantsWhileTheMeshChanges)
{
  for (const std::string scheme : {"dg", "runge-kutta"})
  {
    const Summary run =
        run_shipped("reacting_species/mixing.prm",
                    {"Time/End time=0.5", "Adaptivity/Tolerance=5e-3", "Time/Scheme=" + scheme});
    const std::vector<double> &a = run.statistics.at("integrals_A");
    const std::vector<double> &b = run.statistics.at("integrals_B");
    const std::vector<double> &c = run.statistics.at("integrals_C");
    EXPECT_GT(c.back(), 1e-4);
    EXPECT_NEAR(a.back() + c.back(), a[0] + c[0], 1e-14) << scheme;
    EXPECT_NEAR(b.back() + 2. * c.back(), b[0] + 2. * c[0], 1e-14) << scheme;
  }
}

TEST(ReactingSpecies, FollowsMassActionAndNamesFaultyReactions)
{
  const auto run = [](const std::string &reactions)
  {
    return run_shipped("reacting_species/robertson.prm",
                       {"Equation/Reactions=" + reactions, "Time/End time=1"});
  };
  EXPECT_NEAR(run("2A -> B : 3")["/points/A/0"], 1. / 7., 1e-6);
  EXPECT_NEAR(run("A <-> C : max(1, 2), 1;")["/points/A/0"], (1. + 2. * std::exp(-3.)) / 3., 1e-6);
  EXPECT_NEAR(run("-> 3 C : 2*t; A -> : 1")["/points/C/0"], 3., 1e-6);
  for (const auto &[reactions, cause] : std::map<std::string, std::string>{
           {"A + D -> B : 1", "'D' is not among the Species: A, B, C"},
           {"A = B : 1", "'->' is missing"},
           {"A -> B", "rate constant is missing"},
           {"A -> B : -1", "cannot be negative"},
           {"A -> B : 0,5", "decimal mark"},
           {"A <-> B : 1", "two rate constants"},
           {"A + -> B : 1", "expected a species"},
           {"0.5 A -> B : 1", "whole number"},
           {"A -> B : k", "unknown name 'k'"}})
    EXPECT_TRUE(contains(input_error_of([&, text = reactions] { run(text); }), cause));
}

TEST(LaxFriedrichs, LosesEnergyByItsShareOfTheSpeed)
{
  const auto loss = [](const std::string &share)
  {
    const double norm = run_settings(
        {"Dimension=1", "Mesh/Cells=2", "Mesh/Periodic=left:right",
         "Equation/Name=convection-diffusion", "Equation/Diffusivity=0", "Equation/Velocity=1",
         "Equation/Initial condition=x < 0.5", "Equation/Exact solution=0",
         "Discretization/Flux=lax-friedrichs", "Discretization/Flux dissipation=" + share,
         "Time/Scheme=runge-kutta", "Time/End time=1e-5"})["/errors/u/L2"];
    return (0.5 - norm * norm) / 1e-5;
  };
  // d|u|^2/dt = -share |a| [u]^2 at each of the two jumps.
  EXPECT_NEAR(loss("1"), 2., 1e-2);
  EXPECT_NEAR(loss("0.25"), 0.5, 1e-2);
}
} // namespace
