#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>

namespace
{
const Settings typed = {"Equation/Name=formula"};

TEST(FormulaEquation, EqualsTheCompiledConvectionDiffusion)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string scheme : {"steady", "dg", "crank-nicolson", "runge-kutta"})
    {
      const Settings common = manufactured(
          dimension, dimension == 1 ? "sin(2*x + t)" : "sin(2*x + t) * exp(y)",
          {"Definitions=k = 0.02 * (1 + x^2 + t)", "Mesh/Cells=3", "Mesh/Distortion=0.2",
           "Boundary right/Type=neumann", "Boundary right/Value=exact", "Time/Scheme=" + scheme,
           "Time/End time=0.01", "Time/Step=0.0005"});
      Settings formulas = typed;
      for (const char axis : std::string("xyz").substr(0, dimension))
        formulas = formulas + Settings{fmt::format("Equation/Flux {}=2*u", axis),
                                       fmt::format("Equation/Viscous flux {0}=k*u_{0}", axis)};
      const Summary compiled = run_settings(
          common +
          Settings{"Equation/Name=convection-diffusion", "Equation/Diffusivity=k",
                   "Equation/Velocity=" + std::string("2; 2; 2").substr(0, 3 * dimension - 2)});
      const Summary run = run_settings(common + formulas);
      EXPECT_NEAR(run["/errors/u/H1"], compiled["/errors/u/H1"], 1e-10) << scheme;
      EXPECT_NEAR(run["/estimate"], compiled["/estimate"], 1e-10) << scheme;
    }
}

TEST(FormulaEquation, ANonlinearSystemHasTheFullOrderAndAnExactJacobian)
{
  const Summary run = run_settings(
      typed +
      manufactured(2, "2 + sin(x + 2*y); cos(x*y)",
                   {"Definitions=k = 1 + a^2/10 + b_x^2/10", "Equation/Components=a, b",
                    "Equation/Flux x=a*b; b^2/2 - b_x", "Equation/Flux y=x*b; a",
                    "Equation/Viscous flux x=k*a_x + b_y/5; 0",
                    "Equation/Viscous flux y=k*a_y; exp(y)*b_y", "Equation/Initial condition=2; 1",
                    "Mesh/Cells=8", "Study/Refine=space", "Study/Levels=2"}));
  for (const std::string name : {"a", "b"})
  {
    EXPECT_NEAR(run.convergence.at("errors_" + name + "_H1_order").back(), 2., 0.1);
    EXPECT_NEAR(run.convergence.at("errors_" + name + "_L2_order").back(), 3., 0.2);
  }
  EXPECT_LE(run["/newton_steps"], 10);
}

/// -u'' = -u'^2 has the solution -log(1 + x).
TEST(FormulaEquation, TheSourceMayUseDerivatives)
{
  const Summary run =
      run_settings(typed + manufactured(1, "-log(1 + x)",
                                        {"Equation/Viscous flux x=u_x", "Equation/Source=-u_x^2",
                                         "Mesh/Cells=4", "Discretization/Degree=7"}));
  EXPECT_LT(run["/errors/u/L2"], 1e-10);
  EXPECT_LE(run["/newton_steps"], 7);
}

TEST(FormulaEquation, FindsScherksSurface)
{
  const Summary run = run_shipped("formula/minimal_surface.prm");
  EXPECT_LT(run["/errors/u/L2"], 1e-6);
  EXPECT_GT(run["/degrees/1"], 4);
}

/// Stoker's solution for the depths 2 and 1 has a plateau of depth 1.45384.
TEST(FormulaEquation, ADamBreaksWithTheAutomaticWaveSpeed)
{
  const Summary run = run_settings(
      typed + Settings{"Dimension=1", "Mesh/Cells=200", "Equation/Components=h, q",
                       "Equation/Flux x=q; q^2/h + h^2/2",
                       "Equation/Initial condition=x < 0.5 ? 2 : 1; 0",
                       "Boundary default/Type=outflow",
                       "Discretization/Shock capturing=artificial-viscosity",
                       "Time/Scheme=runge-kutta", "Time/End time=0.2", "Output/Points=0.55"});
  EXPECT_NEAR(run["/points/h/0"], 1.45384, 2e-3);
  EXPECT_NEAR(run["/integrals/h"], 1.5, 1e-10);
}

TEST(FormulaEquation, RefusesWhatWouldMislead)
{
  for (const auto &[settings, cause] : std::vector<std::pair<Settings, std::string>>{
           {{"Equation/Components=u, t"}, "'t' is already a variable"},
           {{"Definitions=u = 2"}, "'u' is already"},
           {{"Equation/Components=u, u_x"}, "name of a derivative"},
           {{"Equation/Flux x=u; u"}, "expected one formula"},
           {{"Equation/Viscous flux x=-u_x"}, "the diffusivity of u is -1"},
           {{"Definitions=q = 2*u", "Equation/Flux x=q", "Equation/Initial condition=q"},
            "'q' depends on the solution"},
           {{"Definitions=q = 2*w", "Equation/Flux x=q"}, "unknown name 'w'"}})
    EXPECT_TRUE(contains(
        input_error_of([&, more = settings]
                       { run_settings(typed + Settings{"Boundary default/Value=0"} + more); }),
        cause));
}
} // namespace
