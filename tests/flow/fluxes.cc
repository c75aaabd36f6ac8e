#include "parameters/parameter_file.h"
#include "plugin/registry.h"

#include <residua/gas.h>

#include <gtest/gtest.h>

#include <random>

namespace residua
{
namespace
{
using Direction = Tensor<Pack, 3>;
using State = Tensor<Pack, 5>;
constexpr double ratio = 1.4;

class Flux : public testing::TestWithParam<std::string>
{
protected:
  Flux()
  {
    Parameters section = ParameterFile::from_text("set Dimension = 3").root();
    physics = make_plugin<Physics>("euler", section, {});
    flux = make_plugin<NumericalFlux>(GetParam(), section, {});
    flux->attach(*physics);
  }

  State apply(const State &inner, const State &outer, const Direction &normal) const
  {
    State result;
    flux->apply({1, 0., nullptr, &normal[0], &inner[0]}, {1, 0., nullptr, &normal[0], &outer[0]},
                &result[0]);
    return result;
  }

  Pack random(const double low, const double high)
  {
    Pack values = 0.;
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      values.set(lane, std::uniform_real_distribution(low, high)(generator));
    return values;
  }

  Direction random_vector(const double size)
  {
    return make_tensor<3>([&](int /*d*/) { return random(-size, size); });
  }

  Direction random_normal()
  {
    const Direction any = random_vector(1.);
    return 1. / sqrt(dot(any, any)) * any;
  }

  /// Both slower and faster than sound.
  State random_state()
  {
    const Pack rho = random(0.1, 3.);
    const Direction v = random_vector(2.5);
    return Gas<Pack, 3>(rho, v, random(0.1, 3.), ratio).conserved();
  }

  static bool are_near(const State &a, const State &b)
  {
    return all_lanes(dot(a - b, a - b) < 1e-24 * (1. + dot(a, a)));
  }

  static constexpr int trials = 200;

private:
  std::mt19937 generator{7};
  std::unique_ptr<Physics> physics;
  std::unique_ptr<NumericalFlux> flux;
};

TEST_P(Flux, IsConsistent)
{
  for (int trial = 0; trial < trials; ++trial)
  {
    const State w = random_state();
    const Direction n = random_normal();
    const Pack speed = (w[1] * n[0] + w[2] * n[1] + w[3] * n[2]) / w[0];
    const Pack p = (ratio - 1.) * (w[4] - 0.5 * (w[1] * w[1] + w[2] * w[2] + w[3] * w[3]) / w[0]);
    ASSERT_TRUE(are_near(apply(w, w, n), speed * w + p * State{{0., n[0], n[1], n[2], speed}}));
  }
}

TEST_P(Flux, IsConservative)
{
  for (int trial = 0; trial < trials; ++trial)
  {
    const State a = random_state();
    const State b = random_state();
    const Direction n = random_normal();
    ASSERT_TRUE(are_near(apply(a, b, n), -apply(b, a, -n)));
  }
}

TEST_P(Flux, TurnsWithTheCoordinates)
{
  for (int trial = 0; trial < trials; ++trial)
  {
    // Two reflections make a rotation.
    const std::array mirrors = {random_normal(), random_normal()};
    const auto turn = [&](Direction v)
    {
      for (const Direction &mirror : mirrors)
        v = v - 2. * dot(v, mirror) * mirror;
      return v;
    };
    const auto turned = [&](const State &w)
    { return gas_vector(w[0], turn(momentum_of(w)), w[4]); };
    const State a = random_state();
    const State b = random_state();
    const Direction n = random_normal();
    ASSERT_TRUE(are_near(apply(turned(a), turned(b), turn(n)), turned(apply(a, b, n))));
  }
}

TEST_P(Flux, UpwindsAContactOrIsLaxFriedrichs)
{
  const Direction n = random_normal();
  const Direction v = random(0.1, 0.5) * n;
  const Gas<Pack, 3> a(1., v, 1., ratio);
  const Gas<Pack, 3> b(2., v, 1., ratio);
  const State central = 0.5 * (a.flux(n) + b.flux(n) +
                               (dot(v, n) + std::sqrt(ratio)) * (a.conserved() - b.conserved()));
  EXPECT_TRUE(are_near(apply(a.conserved(), b.conserved(), n),
                       GetParam() == "lax-friedrichs" ? central : a.flux(n)));
}

TEST_P(Flux, SplitsSmallJumpsByTheSignsOfTheWaves)
{
  // To first order, a sound wave that runs backwards is carried from the outer side.
  const Direction n = random_normal();
  const double sound = std::sqrt(ratio);
  const double size = 1e-7;
  const Gas<Pack, 3> a(1., 0. * n, 1., ratio);
  const Gas<Pack, 3> b(1. + size, -size * sound * n, 1. + size * ratio, ratio);
  EXPECT_TRUE(are_near(apply(a.conserved(), b.conserved(), n), b.flux(n)));
}

INSTANTIATE_TEST_SUITE_P(All, Flux,
                         testing::Values("vijayasundaram", "lax-friedrichs", "roe", "hllc"));
} // namespace
} // namespace residua
