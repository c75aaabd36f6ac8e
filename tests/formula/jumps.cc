#include "formula/jumps.h"

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
void expect_jumps(const std::string &text, const int direction, const std::vector<double> &right)
{
  SCOPED_TRACE(text);
  const std::vector<double> found =
      find_jumps(plane_switches(Formula::parse(text)), direction, {0., 1.});
  ASSERT_EQ(found.size(), right.size());
  for (std::size_t i = 0; i < right.size(); ++i)
    EXPECT_NEAR(found[i], right[i], 1e-15);
}

TEST(Jumps, AreFoundToTheLastDigit)
{
  expect_jumps("x < 0.3 ? 1 : 50", 0, {0.3});
  expect_jumps("x < 0.5 ? 1 : 50", 0, {0.5});
  expect_jumps("abs(y - 0.6) <= 1e-9 && x > 0.2 ? y : 1", 1, {0.6 - 1e-9, 0.6 + 1e-9});
  expect_jumps("2 + sign(sin(10 * z))", 2, {0.1 * M_PI, 0.2 * M_PI, 0.3 * M_PI});
  expect_jumps("floor(2.5 * x)", 0, {0.4, 0.8});
  expect_jumps("(x - 0.3) * (y - 0.7) > 0 ? 1 : 2", 1, {0.7});
}

TEST(Jumps, AreOnlyThoseAcrossFixedPlanes)
{
  for (const char *text :
       {"1", "x + y < 1", "x < t", "y < 0.3", "x < 2", "abs(x - 0.3)", "floor(1e7 * x)"})
    expect_jumps(text, 0, {});
}
} // namespace
} // namespace residua
