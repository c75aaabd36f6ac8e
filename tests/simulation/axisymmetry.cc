#include "modelling.h"

namespace
{
const Settings revolved = {"Coordinates=axisymmetric"};

/// u = 1 - r^2 in a rod of radius 1 and length 1. The default boundary's value holds nothing on the
/// axis.
TEST(Axisymmetry, MeasuresAreThoseOfTheWholeBody)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary = run_settings(
        revolved + space + quantity("average", "mean") + quantity("loss", "flux", {"On=top"}) +
        quantity("end", "integral", {"On=left", "Value=1"}) +
        quantity("core", "mean", {"On=axis"}) +
        Settings{"Mesh/Cells=2", "Equation/Source=4", "Boundary left, right/Type=neumann",
                 "Boundary default/Value=0"});
    EXPECT_NEAR(summary["/measure"], M_PI, 1e-12);
    EXPECT_NEAR(value_of(summary, "average"), 0.5, 1e-10);
    EXPECT_NEAR(value_of(summary, "loss"), 4. * M_PI, 1e-10);
    EXPECT_NEAR(value_of(summary, "end"), M_PI, 1e-12);
    EXPECT_NEAR(value_of(summary, "core"), 1., 1e-10);
  }
}

TEST(Axisymmetry, AMeanOnTheAxisIgnoresRoundOffInTheRadius)
{
  const Summary summary = run_settings(
      revolved + quantity("middle", "mean", {"On=axis", "Value=x"}) +
      Settings{"Mesh/Generator=channel", "Mesh/Floor=1e-12 * x", "Boundary default/Value=0"});
  EXPECT_NEAR(value_of(summary, "middle"), 0.5, 1e-12);
}

/// The source is typed, and so independent of the code for manufactured ones.
TEST(Axisymmetry, TransportHasItsOrder)
{
  const Settings carried =
      revolved + manufactured(2, "exp(x - y^2)",
                              {"Mesh/Cells=4", "Equation/Name=convection-diffusion",
                               "Equation/Velocity=1; y", "Equation/Form=advective"});
  for (const Settings &space : trial_spaces)
    for (const std::string source : {"manufactured", "(4 - 6*y^2) * exp(x - y^2)"})
      EXPECT_NEAR(order_of(carried + space + Settings{"Equation/Source=" + source}), 3., 0.3);
}

/// The first mode of a long cylinder decays with the square of the first root of J_0.
TEST(Axisymmetry, ACylinderCoolsAtBesselsRate)
{
  constexpr double root = 2.404825557695773;
  const Summary summary =
      run_settings(revolved + Settings{"Equation/Name=heat", "Equation/Capacity=2",
                                       "Time/Scheme=dg", "Equation/Initial condition=1 - y^2",
                                       "Boundary top/Value=0", "Boundary left, right/Type=neumann",
                                       "Adaptivity/Strategy=hp", "Output/Points=0.5, 0"});
  EXPECT_EQ(summary.status, "done");
  const double amplitude = 8. / (std::pow(root, 3) * std::cyl_bessel_j(1., root));
  EXPECT_NEAR(summary["/points/u/0"], amplitude * std::exp(-0.5 * root * root), 2e-5);
}

TEST(Axisymmetry, AUniformFlowStaysUniform)
{
  const Summary summary = run_settings(
      revolved + Settings{"Mesh/Cells=3", "Mesh/Distortion=0.2", "Equation/Name=navier-stokes",
                          "Equation/Viscosity=0.01", "Equation/Exact solution=1; 0.5; 0; 1",
                          "Boundary default/Value=exact", "Time/Scheme=runge-kutta",
                          "Time/End time=0.05"});
  EXPECT_LT(summary["/errors/v/L2"], 1e-13);
}

/// The stagnation flow (-2 x, r) keeps its volume, and its stress is uniform: mu (-4, 2, 2). So
/// only the right hoop terms leave the momentum to p = p0 - (4 x^2 + r^2) / 2. The source of energy
/// is v . grad p / (gamma - 1) - 12 mu - k times the Laplacian of T = p.
TEST(Axisymmetry, TheHoopTermsOfAViscousFlowAreRight)
{
  const Settings stagnation =
      revolved + Settings{"Mesh/Cells=2",
                          "Equation/Name=navier-stokes",
                          "Equation/Viscosity=0.1",
                          "Equation/Prandtl number=1",
                          "Discretization/Shock capturing=none",
                          "Equation/Exact solution=1; -2*x; y; 20 - (4*x^2 + y^2)/2",
                          "Equation/Heat source=(8*x^2 - y^2)/0.4 - 1.2 + 0.35*6",
                          "Time/End time=0.002",
                          "Boundary default/Value=exact",
                          "Time/Scheme=runge-kutta",
                          "Discretization/Degree=3",
                          "Discretization/Extra quadrature points=2"};
  const Summary summary = run_settings(stagnation);
  EXPECT_LT(summary["/errors/v/L2"], 1e-11);
  EXPECT_LT(summary["/errors/p/L2"], 1e-11);
  const std::string wavy =
      "Equation/Exact solution=1 + 0.1*cos(x + y^2); cos(y); sin(y)*exp(x)/3; 5 + x*cos(y)";
  EXPECT_GT(order_of(stagnation + Settings{"Equation/Source=manufactured", "Mesh/Cells=3", wavy,
                                           "Discretization/Degree=2", "Time/Scheme=steady"},
                     "v"),
            2.5);
}

/// The pressure on a cone behind a shock of that angle, and the cone's angle, by the midpoint
/// rule on Taylor and Maccoll's equation. Speeds are shares of the greatest.
std::array<double, 2> taylor_maccoll(const double mach, const double shock)
{
  constexpr double g = 1.4;
  const double normal = std::pow(mach * std::sin(shock), 2);
  const double speed = 1. / std::sqrt(1. + 2. / ((g - 1.) * mach * mach));
  using State = std::array<double, 2>;
  State v = {speed * std::cos(shock),
             -speed * std::sin(shock) * ((g - 1.) * normal + 2.) / ((g + 1.) * normal)};
  const double heat = 1. - v[0] * v[0] - v[1] * v[1];
  const auto slope = [](const double angle, const State &w)
  {
    const double sound = 0.5 * (g - 1.) * (1. - w[0] * w[0] - w[1] * w[1]);
    return State{w[1], (w[1] * w[1] * w[0] - sound * (2. * w[0] + w[1] / std::tan(angle))) /
                           (sound - w[1] * w[1])};
  };
  constexpr double h = -1e-6;
  double angle = shock;
  for (; v[1] < 0.; angle += h)
  {
    const State first = slope(angle, v);
    const State middle =
        slope(angle + 0.5 * h, {v[0] + 0.5 * h * first[0], v[1] + 0.5 * h * first[1]});
    v = {v[0] + h * middle[0], v[1] + h * middle[1]};
  }
  return {(1. + 2. * g / (g + 1.) * (normal - 1.)) *
              std::pow((1. - v[0] * v[0]) / heat, g / (g - 1.)),
          angle};
}

TEST(Axisymmetry, AConeHasTaylorAndMaccollsPressure)
{
  const auto [ratio, angle] = taylor_maccoll(2., 38. * M_PI / 180.);
  EXPECT_NEAR(angle * 180. / M_PI, 20.2, 0.1);
  const Summary summary = run_settings(
      revolved + quantity("pressure", "mean", {"On=rear", "Value=p"}) +
      quantity("drag", "drag",
               {"On=rear",
                fmt::format("Reference area={}", 0.75 * M_PI * std::pow(std::tan(angle), 2))}) +
      Settings{"Mesh/Generator=channel", "Mesh/Start=-0.125", "Mesh/Cells along=18",
               "Mesh/Layers=12", fmt::format("Mesh/Floor=max(x, 0) * tan({})", angle),
               "Equation/Name=euler", "Equation/Mach number=2",
               "Boundary rear/Where=ny < -0.1 && x > 0.5", "Boundary rear/Type=slip-wall",
               "Boundary bottom/Type=slip-wall", "Boundary default/Type=far-field"});
  const double far = 1. / (1.4 * 4.);
  EXPECT_NEAR(value_of(summary, "pressure") / (ratio * far), 1., 0.005);
  EXPECT_NEAR(value_of(summary, "drag") / (2. * (ratio - 1.) * far), 1., 0.01);
}

TEST(Axisymmetry, FaultsAreNamed)
{
  for (const auto &[settings, message] : std::vector<std::pair<Settings, std::string>>{
           {{"Dimension=3"}, "needs Dimension = 2"},
           {{"Mesh/Lower corner=-1"}, "reaches down to y = -1"},
           {{"Mesh/Periodic=bottom:top"}, "at the same radius"},
           {{"Discretization/Method=ldg"}, "no axisymmetric coordinates"},
           {continuous + Settings{"Discretization/Mass=lumped"}, "lumping needs Degree = 1"},
           {{"Equation/Name=euler", "Equation/Mach number=2", "Equation/Angle of attack=3"},
            "runs along the axis"}})
    EXPECT_TRUE(contains(
        refusal_of(revolved + Settings{"Boundary default/Type=dirichlet"} + settings), message));
}
} // namespace
