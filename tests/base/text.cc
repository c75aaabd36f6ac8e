#include "base/text.h"

#include <gtest/gtest.h>

using namespace residua;
using Words = std::vector<std::string>;

TEST(Text, TrimsAndCollapsesBlanks)
{
  EXPECT_EQ(trim(" \ta  b\r\n"), "a  b");
  EXPECT_EQ(trim("  "), "");
  EXPECT_EQ(collapse_blanks(" a \t b  c "), "a b c");
}

TEST(Text, Splits)
{
  EXPECT_EQ(split(" a, b c ,,", ','), (Words{"a", "b c", "", ""}));
  EXPECT_EQ(split(" ", ','), Words{});
  EXPECT_EQ(split_outside_parentheses("max(1,min(2,3)), 3", ','), (Words{"max(1,min(2,3))", "3"}));
  EXPECT_EQ(split_outside_parentheses("1), 2", ','), (Words{"1)", "2"}));
}

TEST(Text, SuggestsTheNearestName)
{
  const Words names = {"Degree", "Max degree", "Exact solution"};
  EXPECT_EQ(suggestion("Dgeree", names), " Did you mean 'Degree'?");
  EXPECT_EQ(suggestion("MAX DEGREE", names), " Did you mean 'Max degree'?");
  EXPECT_EQ(suggestion("Exact", names), " Did you mean 'Exact solution'?");
}

TEST(Text, ListsTheNamesWhenNoneIsNear)
{
  EXPECT_EQ(suggestion("q", {"x", "y"}), " Valid names: 'x', 'y'.");
  EXPECT_EQ(suggestion("q", {}), "");
}
