#include <residua/dual.h>

#include <gtest/gtest.h>

namespace residua
{
namespace
{
void expect_dual(const char *name, const Dual &found, const double value, const double slope)
{
  for (unsigned lane = 0; lane < Pack::width; ++lane)
  {
    EXPECT_NEAR(found.value[lane], value, 1e-14) << name;
    EXPECT_NEAR(found.slope[lane], slope, 1e-14) << name;
  }
}

TEST(Dual, Arithmetic)
{
  const Dual a(3., 2.);
  const Dual b(-4., 5.);
  expect_dual("negative", -a, -3, -2);
  expect_dual("sum", Dual(a) += b, -1, 7);
  expect_dual("difference", Dual(a) -= b, 7, -3);
  expect_dual("product", Dual(a) *= b, -12, 7);
  expect_dual("constant factors", 2. * a * Pack(3.), 18, 12);
  expect_dual("quotient", a / b, -0.75, -23. / 16);
  expect_dual("min", min(a, b), -4, 5);
  expect_dual("max", max(a, b), 3, 2);
  expect_dual("abs of a positive", abs(a), 3, 2);
  expect_dual("abs of a negative", abs(b), 4, -5);
}

TEST(Dual, FunctionsFollowTheChainRule)
{
  constexpr double x = 0.7;
  constexpr double slope = -2.;
  const Dual a(x, slope);
  expect_dual("sqrt", sqrt(a), std::sqrt(x), slope / (2 * std::sqrt(x)));
  expect_dual("exp", exp(a), std::exp(x), slope * std::exp(x));
  expect_dual("log", log(a), std::log(x), slope / x);
  expect_dual("sin", sin(a), std::sin(x), slope * std::cos(x));
  expect_dual("cos", cos(a), std::cos(x), -slope * std::sin(x));
  expect_dual("tanh", tanh(a), std::tanh(x), slope / std::pow(std::cosh(x), 2));
  expect_dual("pow", pow(a, 2.5), std::pow(x, 2.5), slope * 2.5 * std::pow(x, 1.5));
}

TEST(Dual, ConstantsStayConstantWhereTheDerivativeIsInfinite)
{
  expect_dual("sqrt", sqrt(Dual(0.)), 0, 0);
  expect_dual("pow", pow(Dual(0.), 0.3), 0, 0);
}

TEST(Dual, PowerZeroIsConstant)
{
  expect_dual("pow", pow(Dual(0., 1.), 0.), 1, 0);
}
} // namespace
} // namespace residua
