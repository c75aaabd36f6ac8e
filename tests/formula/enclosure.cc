#include "formula/enclosure.h"
#include "formula/terms.h"

#include <gtest/gtest.h>

#include <random>

namespace
{
using residua::Formula;
using residua::Variable;
using residua::formula::Encloser;
using residua::formula::Enclosure;

/// On [low, high] in x and in y.
Enclosure enclose(const std::string &text, const double low, const double high)
{
  Encloser encloser(Formula::parse(text));
  const double half = 0.5 * (high - low);
  encloser.set(Variable::x, {low + half, {low, high}, {half, 0.}});
  encloser.set(Variable::y, {low + half, {low, high}, {0., half}});
  return encloser.enclose(16)[0];
}

double value_of(const Formula &formula, const double x, const double y, const double u = 0.)
{
  const std::array point = {x, y, 0.};
  double value = 0.;
  formula.evaluate({1, point.data(), 0., nullptr, nullptr, &u}, &value);
  return value;
}

TEST(Enclosure, HoldsAllValuesOfEveryOperation)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (const char *text : {"x*y - x/(3 + y)",
                           "(x-y)^2 + x^3 - y^7",
                           "(3+x)^y + (3+y)^-1.5",
                           "sqrt(x^2 + y^2)",
                           "exp(3*x) * log(3+y)",
                           "log2(3+x) - log10(3+y)",
                           "sin(5*x) + cos(7*y)",
                           "tan(x/2)",
                           "asin(x/3) + acos(y/3) + atanh(x/3)",
                           "atan(9*x) * asinh(9*y)",
                           "atan2(y, x)",
                           "sinh(x) - cosh(2*y) + tanh(20*x)",
                           "acosh(4+x)",
                           "erf(4*x) + erfc(y)",
                           "1 / (2 + exp(30*x))",
                           "abs(x) + sign(y)",
                           "min(x, y) * max(x, 0.3)",
                           "floor(3*x) + ceil(2*y) + rint(x*y)",
                           "(-2)^floor(x)",
                           "x < 0.2 && y >= 0 || x != y ? x : 2*y",
                           "(x > 0 ? 1 : 2) == 2"})
    for (int box = 0; box < 200; ++box)
    {
      const double low = 3. * unit(random) - 2.;
      const double width = std::pow(10., -3. * unit(random));
      const Enclosure found = enclose(text, low, low + width);
      const Formula formula = Formula::parse(text);
      for (int point = 0; point < 20; ++point)
      {
        const double value =
            value_of(formula, low + width * unit(random), low + width * unit(random));
        ASSERT_LE(found.range.distance(value), 1e-12 * (1. + std::abs(value)))
            << text << " from " << low << " by " << width;
      }
    }
}

TEST(Enclosure, TheRemainderTellsWhatSamplesCouldMiss)
{
  EXPECT_EQ(enclose("x^3 * y - 2", 0., 1.).remainder, 0.);
  EXPECT_LT(enclose("sin(x) * exp(y) / (3 + x)", 0., 1.).remainder, 1e-10);
  EXPECT_NEAR(enclose("sin(x) + 1e-3 * exp(-1e8 * (x-0.31)^2)", 0., 1.).remainder, 1e-3, 1e-9);
  EXPECT_LT(enclose("sin(x) + exp(-1e8 * (x-0.31)^2)", 0.4, 1.).remainder, 1e-10);
  EXPECT_EQ(enclose("abs(x - 0.31) < 1e-7 ? 5 : 0", 0., 1.).remainder, 5.);
}

TEST(Enclosure, AJumpOnASideIsNoneAndOneInsideIsLocated)
{
  for (const char *text : {"x > 0 ? 1 : 0", "x*y > 0 ? 1 : 0", "y >= 1", "abs(x)", "floor(y)"})
    EXPECT_EQ(enclose(text, 0., 1.).remainder, 0.) << text;
  const Enclosure::Cut cut = enclose("2*y < 0.6 ? x : 3", 0., 1.).cut;
  EXPECT_EQ(cut.direction, 1);
  EXPECT_NEAR(cut.position, -0.4, 1e-14);
}

TEST(Terms, ASumIsSortedByTheState)
{
  const residua::Terms terms =
      residua::split_by_state(Formula::parse("2 * (sin(x) - u^2 * y) / 4 - (y + u)", {"u"}));
  EXPECT_FALSE(terms.without_state.depends_on(Variable::state));
  EXPECT_DOUBLE_EQ(value_of(terms.without_state, 0.3, 0.7), 0.5 * std::sin(0.3) - 0.7);
  EXPECT_DOUBLE_EQ(value_of(terms.with_state, 0.3, 0.7, 2.), -1.4 - 2.);
}
} // namespace
