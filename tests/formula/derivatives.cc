#include "random_formulas.h"

#include <gtest/gtest.h>

#include <cmath>

using namespace residua;

namespace
{
double derivative_of(const std::string &text, const int order, const double x)
{
  Formula formula = compile_formula(text);
  for (int i = 0; i < order; ++i)
    formula = formula.derivative(Variable::x);
  return value_at(formula, {x});
}

double central_difference(const Formula &formula, const Event &event, const std::size_t direction)
{
  constexpr double step = 1e-6;
  Event before = event;
  Event after = event;
  before[direction] -= step;
  after[direction] += step;
  return (value_at(formula, after) - value_at(formula, before)) / (2. * step);
}
} // namespace

TEST(Derivative, AgreesWithFiniteDifferencesToSecondOrder)
{
  RandomFormulas random(finite_patterns());
  for (std::size_t sample = 0; sample < 2000; ++sample)
  {
    const std::string text = random.formula(3);
    const Event event = random.event();
    Formula formula = compile_formula(text);
    for (const std::size_t direction : {sample % 4, sample / 4 % 4})
    {
      const double expected = central_difference(formula, event, direction);
      const double scale = 1. + std::abs(expected) + std::abs(value_at(formula, event));
      formula = formula.derivative(static_cast<Variable>(direction));
      ASSERT_NEAR(value_at(formula, event), expected, 1e-6 * scale) << text;
    }
  }
}

TEST(Derivative, FindsTheCornerSingularityHarmonic)
{
  const Formula u = compile_formula("(x^2 + y^2)^(1/3) * sin(2/3*atan2(y, x))");
  const auto second = [&](const Variable v) {
    return value_at(u.derivative(v).derivative(v), {-0.3, 0.4});
  };
  EXPECT_GT(std::abs(second(Variable::x)), 0.1);
  EXPECT_NEAR(second(Variable::x) + second(Variable::y), 0., 1e-14);
}

TEST(Derivative, OfAPolynomialEndsInZero)
{
  EXPECT_TRUE(compile_formula("3*x + y^2").derivative(Variable::x).is_constant());
  EXPECT_TRUE(compile_formula("x^2 + (x > 0)").derivative(Variable::t).is_zero());
  EXPECT_EQ(derivative_of("x^3", 4, 0.), 0.);
}

TEST(Derivative, IsFiniteWhereTheTrueOneIs)
{
  EXPECT_EQ(derivative_of("x^2", 1, -3.), -6.);
  EXPECT_EQ(derivative_of("x^2", 2, 0.), 2.);
  EXPECT_EQ(derivative_of("x^(2 + t)", 1, -3.), -6.);
  EXPECT_EQ(derivative_of("y^x", 1, 2.), 0.);
  EXPECT_EQ(derivative_of("x > 0 ? sqrt(x) : 2*x", 1, -1.), 2.);
  EXPECT_EQ(derivative_of("if(x > 0, x*log(x), 0)", 2, -1.), 0.);
  EXPECT_EQ(derivative_of("sqrt(max(x, 0))", 2, -1.), 0.);
  EXPECT_EQ(derivative_of("max(1 - x^2, 0)^(1/3)", 2, 2.), 0.);
  EXPECT_EQ(derivative_of("(x^2 + y^2)^1.5", 2, 0.), 0.);
  EXPECT_EQ(derivative_of("exp(-sqrt(x^2 + y^2)^2)", 2, 0.), -2.);
  EXPECT_EQ(derivative_of("abs(x)^2", 2, 0.), 2.);
}

TEST(Derivative, SurvivesOverflowFarFromAFront)
{
  for (const char *const front : {"1/(1 + exp(1000*x))", "1/cosh(500*x)^2", "tanh(1000*x)"})
    for (const int order : {1, 2})
      for (int i = 600; i < 1600; i += 3)
        ASSERT_NEAR(derivative_of(front, order, i / 1000.), 0., 1e-100) << front << " at " << i;
}
