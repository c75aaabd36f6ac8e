#include <residua/quadrature.h>

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
void expect_exact(const LineRule &rule, const unsigned points, const unsigned degree)
{
  ASSERT_EQ(rule.points.size(), points);
  for (unsigned k = 0; k <= degree; ++k)
  {
    double sum = 0.;
    for (unsigned i = 0; i < points; ++i)
      sum += rule.weights[i] * std::pow(rule.points[i], k);
    EXPECT_NEAR(sum, 1. / (k + 1), 1e-15) << points << ' ' << k;
  }
}

TEST(LineRule, IsExactToItsDegree)
{
  for (unsigned n = 1; n <= 32; ++n)
  {
    expect_exact(gauss_rule(n), n, 2 * n - 1);
    expect_exact(right_radau_rule(n), n, 2 * n - 2);
    expect_exact(lobatto_rule(n + 1), n + 1, 2 * n - 1);
    EXPECT_EQ(right_radau_rule(n).points.back(), 1.);
  }
}
} // namespace
} // namespace residua
