#include "modelling.h"

namespace
{
const Settings parabola = manufactured(2, "1 - (x - 0.3)^2 - 2*(y - 0.6)^2", {"Mesh/Cells=3"});

TEST(Quantities, AreThoseOfAPolynomial)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary = run_settings(
        parabola + space + quantity("slope", "point", {"Point=1, 1", "Value=u_x + x*u_y"}) +
        Settings{"Quantity value/Point=0.5, 0.5"} +
        quantity("outwards", "integral", {"On=left, right, top, bottom", "Value=nx*u_x + ny*u_y"}) +
        quantity("heat", "mean", {"On=top", "Value=heat_flux_y"}) +
        quantity("flux", "flux", {"On=top"}) + quantity("peak", "maximum") +
        quantity("corner", "minimum") + quantity("ridge", "maximum", {"On=top"}) +
        quantity("strip", "integral", {"On=top", "Value=x < 0.4"}) +
        quantity("ellipse", "integral", {"Value=u > 0.96"}));
    for (const auto &[name, value] : {std::pair("slope", -3.),
                                      {"value", 0.94},
                                      {"outwards", -6.},
                                      {"heat", 1.6},
                                      {"flux", 1.6},
                                      {"peak", 1.},
                                      {"ridge", 0.68},
                                      {"strip", 0.4}})
      EXPECT_NEAR(value_of(summary, name), value, 1e-6) << name;
    EXPECT_NEAR(value_of(summary, "corner"), -0.21, 1e-4);
    EXPECT_NEAR(summary["/quantities/peak/place/0"], 0.3, 1e-4);
    EXPECT_NEAR(summary["/quantities/peak/place/1"], 0.6, 1e-4);
    EXPECT_NEAR(value_of(summary, "ellipse"), M_PI * 0.04 / M_SQRT2, 2e-4);
    EXPECT_EQ(summary.statistics.at("quantities_peak").back(), value_of(summary, "peak"));
  }
}

TEST(Quantities, LieOnMaterials)
{
  const Summary summary =
      run_shipped("poisson/two_materials.prm",
                  quantity("on", "integral", {"On=core", "Value=1 + x"}) +
                      quantity("typed", "integral", {"Value=material(core) * (1 + x)"}));
  EXPECT_GT(value_of(summary, "on"), 0.);
  EXPECT_NEAR(value_of(summary, "on"), value_of(summary, "typed"), 1e-12);
}

const Settings plate = Settings{"Mesh/Cells=2",
                                "Equation/Name=heat",
                                "Equation/Diffusivity=1 + u/2",
                                "Equation/Source=6*x",
                                "Boundary left/Value=y*(1 - y)*t",
                                "Boundary right/Type=neumann",
                                "Boundary right/Value=1 - exp(u)",
                                "Boundary default/Type=neumann",
                                "Adaptivity/Strategy=hp",
                                "Adaptivity/Relative tolerance=3e-2"} +
                       quantity("left", "flux", {"On=left"}) +
                       quantity("right", "flux", {"On=right"});

/// However early the indicator stops the solves.
TEST(Quantities, SteadyFluxesBalanceTheSource)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary = run_settings(
        plate + space + Settings{"Boundary left/Value=y*(1 - y)", "Solver/Algebraic share=0.1"});
    EXPECT_GT(summary["/cycles"], 1);
    EXPECT_NEAR(value_of(summary, "left") + value_of(summary, "right"), 3., 1e-11);
  }
}

TEST(Quantities, MeanFluxesBalanceWhatIsStored)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary =
        run_settings(plate + space +
                     Settings{"Equation/Capacity=2 + y + sin(3*u)", "Time/Scheme=dg",
                              "Time/Degree=1", "Time/End time=0.5"});
    EXPECT_GT(summary["/cycles"], 1);
    const double lost =
        summary["/quantities/left/time_mean"] + summary["/quantities/right/time_mean"];
    EXPECT_NEAR(summary["/stored/u"] + 0.5 * lost, 1.5, 1e-11);
  }
}

TEST(Quantities, AnExplicitSchemeAddsUpItsOutflow)
{
  for (const std::string capacity : {"1", "2 + y + sin(3*u)"})
  {
    const Summary summary =
        run_settings(plate + Settings{"Equation/Capacity=" + capacity, "Time/Scheme=runge-kutta",
                                      "Time/End time=0.02", "Adaptivity/Strategy=none"});
    EXPECT_NEAR(summary["/stored/u"] + summary["/outflow/u"], 0.06, 1e-12);
  }
}

/// u = t^2 has the mean 7/12 from 1/2 to 1.
TEST(Quantities, AreAveragedFromAGivenTime)
{
  for (const std::string scheme : {"dg", "runge-kutta"})
  {
    const Summary summary = run_settings(
        quantity("u", "mean") + Settings{"Dimension=1", "Equation/Diffusivity=1e-3",
                                         "Equation/Source=2*t", "Boundary default/Type=neumann",
                                         "Time/Scheme=" + scheme, "Output/Average from=0.5"});
    EXPECT_NEAR(summary["/quantities/u/time_mean"], 7. / 12., scheme == "dg" ? 1e-12 : 2e-5);
  }
}

/// In a gas at rest under gravity, the force on a disc is its buoyancy, and acts in its middle.
TEST(Quantities, ForcesAndMomentsAreArchimedes)
{
  const Settings wall = {"On=inner"};
  const Summary summary = run_settings(
      quantity("drag", "drag", wall) + quantity("lift", "lift", wall) +
      quantity("moment", "moment", wall + Settings{"About=-2, 1", "Reference length=4"}) +
      Settings{"Mesh/Generator=annulus", "Mesh/Inner radius=0.5", "Mesh/Outer radius=1",
               "Discretization/Degree=6", "Equation/Name=euler", "Equation/Body force=-1; -3",
               "Equation/Initial condition=1; 0; 0; 10 - x - 3*y",
               "Boundary default/Type=slip-wall", "Time/Scheme=runge-kutta", "Time/End time=1e-4",
               "Output/Reference area=2", "Output/Forces on=inner"});
  const double area = M_PI / 4.;
  EXPECT_NEAR(value_of(summary, "drag"), area, 1e-6);
  EXPECT_NEAR(value_of(summary, "lift"), 3. * area, 1e-6);
  EXPECT_NEAR(value_of(summary, "moment"), (2. * 3. + 1.) * area / 4., 1e-6);
  EXPECT_NEAR(value_of(summary, "lift"), summary["/forces/inner/lift"], 1e-12);
}

TEST(Quantities, FaultsAreNamed)
{
  for (const auto &[settings, message] : std::vector<std::pair<Settings, std::string>>{
           {quantity("a", "point"), "it needs one point"},
           {quantity("a", "point", {"Point=2, 0"}), "lies outside the mesh"},
           {quantity("a", "mean", {"Value=v"}), "unknown name 'v'"},
           {quantity("a", "mean", {"Value=2*u"}) + Settings{"Definitions=u = 3"}, "'u' is both"},
           {quantity("a", "mean", {"Value=nx"}), "only on a boundary"},
           {quantity("a", "mean", {"On=lefft"}), "Did you mean 'left'"},
           {quantity("a", "flux", {"Component=T"}), "not among the components: u"},
           {quantity("a", "drag", {"On=left"}), "needs a flow"},
           {quantity("a", "flux") + Settings{"Discretization/Method=ldg"}, "flux is not known"},
           {quantity("a", "maximun"), "Did you mean 'maximum'"}})
    EXPECT_TRUE(contains(refusal_of(parabola + settings), message));
}
} // namespace
