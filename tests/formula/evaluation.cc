#include "random_formulas.h"

#include <gtest/gtest.h>

#include <cmath>

using namespace residua;

namespace
{
double value_of(const std::string &text, const double x = 0.)
{
  return value_at(compile_formula(text), {x});
}
} // namespace

TEST(Formula, FollowsMuParsersPrecedence)
{
  EXPECT_EQ(value_of("-2^2"), -4.);
  EXPECT_EQ(value_of("2^3^2"), 512.);
  EXPECT_EQ(value_of("2^-1*4"), 2.);
  EXPECT_EQ(value_of("8/4/2 - 1 - 1"), -1.);
  EXPECT_EQ(value_of("1 || 0 && 0"), 1.);
  EXPECT_EQ(value_of("1 ? 2 : 0 ? 3 : 4"), 2.);
  EXPECT_EQ(value_of(".5 + 5. + 1E+1"), 15.5);
}

TEST(Formula, HasTheAdditionsOfDealII)
{
  EXPECT_EQ(value_of("if(x > 0, 1, 2)", 1.), 1.);
  EXPECT_EQ(value_of("if(x, 1, 2)", 0.4), 2.);
  EXPECT_EQ(value_of("(x > 0 & x < 1) + 2*(x < 0 | x > 0.1)", 0.4), 3.);
  EXPECT_EQ(value_of("int(x) + 10*floor(x) + 100*ceil(x)", -2.5), -233.);
  EXPECT_NEAR(value_of("cot(x)*tan(x) + csc(x)*sin(x) + sec(x)*cos(x)", 0.3), 3., 1e-14);
  EXPECT_EQ(value_of("pow(x, 3)", -2.), -8.);
  EXPECT_EQ(value_of("cos(pi)"), -1.);
}

TEST(Formula, ExpandsSmallPowers)
{
  for (int twice = -70; twice <= 70; ++twice)
    EXPECT_NEAR(value_of("x^(" + std::to_string(twice) + "/2)", 1.3) / std::pow(1.3, twice / 2.),
                1., 1e-14);
}

TEST(Formula, KnowsWhatItDependsOn)
{
  const Formula formula = compile_formula("x*t + 0*y; z - z");
  EXPECT_EQ(formula.size(), 2U);
  EXPECT_TRUE(formula.depends_on(Variable::t));
  EXPECT_FALSE(formula.depends_on(Variable::y));
  EXPECT_FALSE(formula.depends_on(Variable::z));
  EXPECT_FALSE(formula.is_constant());
  EXPECT_TRUE(compile_formula("sin(2); 1 < 2 ? 3 : x;").is_constant());
  EXPECT_TRUE(compile_formula("0; x*y - y*x").is_zero());
  EXPECT_FALSE(compile_formula("0; 1").is_zero());
  EXPECT_EQ(Formula().derivative(Variable::x).size(), 0U);
}

TEST(Formula, UsesDefinitions)
{
  Definitions definitions;
  definitions.define("a = 2*3", 2);
  definitions.define("r2 = a*(x^2 + y^2)", 2);
  EXPECT_EQ(value_at(compile_formula("r2 + a", {2}, definitions), {1., 2.}), 36.);
}

TEST(Formula, LaysOutComponentsByRow)
{
  const Formula formula = Formula::join(
      {compile_formula("y; 7; 2*t", {2}), Formula(), compile_formula("x*ny; y", {2, true})});
  const std::vector<double> x = {1., 2., 3., 4.};
  const std::vector<double> normal = {0., 0., 1., -1.};
  std::vector<double> values(10);
  formula.evaluate({2, x.data(), 5., normal.data()}, values.data());
  EXPECT_EQ(values, (std::vector{3., 4., 7., 7., 10., 10., 1., -2., 3., 4.}));
}

TEST(Formula, GivesTheSameBitsAnywhereInABatch)
{
  RandomFormulas random(finite_patterns());
  for (const std::size_t count : {3, 16, 257, 1003})
    for (int sample = 0; sample < 50; ++sample)
    {
      // Some huge arguments send a lane down a vector function's other path.
      const std::string text = random.formula(3) + " + sin(x^41) + tan(y^41) + exp(-z^10)";
      const Formula formula = compile_formula(text);
      std::vector<double> x(3 * count);
      for (double &entry : x)
        entry = random.number();
      std::vector<double> values(count);
      formula.evaluate({count, x.data(), 0.3}, values.data());
      for (std::size_t i = 0; i < count; ++i)
        ASSERT_EQ(values[i], value_at(formula, {x[i], x[count + i], x[2 * count + i], 0.3}))
            << text;
    }
}

TEST(Formula, TakesVeryLongSums)
{
  std::string text = "x";
  for (int term = 0; term < 50'000; ++term)
    text += "+x";
  const Formula formula = compile_formula(text);
  EXPECT_EQ(value_at(formula, {2.}), 100'002.);
  EXPECT_EQ(value_at(formula.derivative(Variable::x), {2.}), 50'001.);
}
