#include "goal_case.h"

namespace
{
/// Those of the uncorrected value and of its estimate are 2 p, and the correction gains more.
void expect_order(const Settings &settings, const double value, const int degree, const int cells)
{
  SCOPED_TRACE(testing::PrintToString(settings));
  const auto errors = [&](const int count)
  {
    const Summary run =
        run_settings(settings + Settings{fmt::format("Discretization/Degree={}", degree),
                                         fmt::format("Mesh/Cells={}", count)});
    return std::array{std::abs(run["/quantities/q/uncorrected"] - value),
                      run["/quantities/q/error"], std::abs(value_of(run, "q") - value)};
  };
  const std::array coarse = errors(cells);
  const std::array fine = errors(2 * cells);
  EXPECT_GT(std::log2(coarse[0] / fine[0]), 2 * degree - 0.4) << degree;
  EXPECT_GT(std::log2(coarse[1] / fine[1]), 2 * degree - 0.5) << degree;
  EXPECT_LT(fine[0], fine[1]) << degree;
  EXPECT_LT(fine[2], 0.1 * fine[0]) << degree;
}

/// The adjoints are smooth too: the weight vanishes on the boundary, or the domain has no corners.
TEST(GoalOrders, AreTwiceTheDegreeForPoissonsEquation)
{
  const double integral = (M_E - 1.) * M_PI * M_PI / (1. + 4. * M_PI * M_PI);
  for (const Settings &space : trial_spaces)
    for (const int degree : {1, 2, 3})
      expect_order(manufactured(2, "exp(x) * sin(pi * x) * sin(pi * y)") + space +
                       goal("integral", {"Value=u * sin(pi * x) * sin(pi * y)"}),
                   integral, degree, 4);
}

TEST(GoalOrders, AreTwiceTheDegreeForTheFluxOfConvectionAndDiffusion)
{
  for (const int degree : {1, 2, 3})
    expect_order(manufactured(2, "exp(2 * y) * (2 + sin(2 * pi * x))",
                              {"Equation/Name=convection-diffusion", "Equation/Velocity=1; 2",
                               "Equation/Diffusivity=0.5 + y^2 / 2", "Mesh/Periodic=left:right"}) +
                     goal("flux", {"On=bottom"}),
                 -2. * 2. + 0.5 * 4., degree, 4);
}

/// A channel whose lower wall is at rest, and whose upper one slides. The walls' terms must be
/// adjoint consistent for this.
TEST(GoalOrders, AreTwiceTheDegreeForTheFrictionAndTheHeatOfAViscousGas)
{
  const Settings channel = manufactured(
      2,
      "rho0; (0.8 + 0.2 * sin(k * x)) * sin(pi * y) + 0.3 * y^2; "
      "0.1 * cos(k * x) * sin(pi * y)^2; rho0 * (2 + 0.1 * cos(k * x) * cos(pi * y) + 0.2 * y^2)",
      {"Definitions=k = 2 * pi; rho0 = 1 + 0.1 * sin(k * x) * cos(y) + 0.1 * y",
       "Equation/Name=navier-stokes", "Equation/Viscosity=0.05", "Equation/Initial condition=exact",
       "Mesh/Periodic=left:right", "Boundary bottom/Type=adiabatic-wall",
       "Boundary default/Type=isothermal-wall", "Solver/Linear=direct"});
  const double shear_above = 0.05 * (0.6 - 0.8 * M_PI);
  for (const int degree : {1, 2})
  {
    expect_order(channel + goal("flux", {"On=bottom", "Component=rho_u"}), 0.05 * 0.8 * M_PI,
                 degree, 8 / degree);
    expect_order(channel + goal("flux", {"On=top", "Component=E"}),
                 -0.3 * shear_above - 0.05 * 3.5 / 0.72 * 0.4, degree, 8 / degree);
  }
}

TEST(GoalOrders, ALinearGoalIsCorrectedToThatOfTheNextDegree)
{
  const Settings problem = torsion + Settings{"Equation/Name=convection-diffusion",
                                              "Equation/Velocity=3; 1", "Equation/Diffusivity=0.1"};
  for (const Settings &space : trial_spaces)
    for (const Settings &own : {goal("flux", {"On=right"}), goal("point", {"Point=0.3, 1"}),
                                goal("mean", {"Value=x < 0.3 ? u_y + u : 0"})})
      EXPECT_NEAR(value_of(run_settings(problem + space + own), "q"),
                  value_of(run_settings(problem + space + own +
                                        Settings{"Adaptivity/Goal=", "Discretization/Degree=3"}),
                           "q"),
                  1e-8);
}
} // namespace
