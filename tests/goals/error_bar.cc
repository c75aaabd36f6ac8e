#include "quantities/error_bar.h"

#include <gtest/gtest.h>

TEST(ErrorBar, CoversTheValueAndItsRounding)
{
  using residua::with_error_bar;
  EXPECT_EQ(with_error_bar(0.12190312, 7.61e-6), "0.1219031 +- 0.0000077");
  EXPECT_EQ(with_error_bar(0.12190344, 7.69e-6), "0.1219034 +- 0.0000078");
  EXPECT_EQ(with_error_bar(-18765.3, 251.), "-18770 +- 260");
  EXPECT_EQ(with_error_bar(-1e-9, 0.0125), "0.000 +- 0.013");
  EXPECT_EQ(with_error_bar(3.14159e12, 2.2e8), "3.14159e+12 +- 2.2e+08");
  EXPECT_EQ(with_error_bar(2.5, 0.), "2.5 +- 0");
}
