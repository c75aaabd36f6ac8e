#include "formula/compiler.h"
#include "support/input_error.h"

using namespace residua;

namespace
{
std::string error_in(const std::string &text, const Definitions &definitions = {})
{
  return input_error_of([&] { compile_formula(text, {2, false}, definitions); });
}
} // namespace

TEST(FormulaError, GivesCausePlaceAndNearestName)
{
  EXPECT_EQ(error_in("sin(pii*x)"),
            "unknown name 'pii' at column 5 of 'sin(pii*x)'. Did you mean 'pi'?");
  EXPECT_EQ(error_in("1 + sqr(x)"),
            "unknown function 'sqr' at column 5 of '1 + sqr(x)'. Did you mean 'sqrt'?");
  EXPECT_EQ(error_in("sin(x"), "')' is missing at the end of 'sin(x'.");
}

TEST(FormulaError, NamesEachSlip)
{
  const std::vector<std::pair<std::string, std::string>> slips = {
      {"", "a value is missing"},
      {"1 +", "a value is missing"},
      {"1;;2", "expected a value but found ';'"},
      {"2x", "'*' missing"},
      {"x(1 - x)", "'*' missing"},
      {"x***2", "expected a value"},
      {"x = 1", "'=='"},
      {"0,5", "decimal mark"},
      {"x)", "unexpected ')'"},
      {"x ? 1", "':' is missing"},
      {"sin x", "needs parentheses"},
      {"atan2(x)", "takes 2 arguments, not 1"},
      {"1e999", "range"},
      {"x; 1/0", "not a finite number at column 4"},
      {"2*π", "found 'π'"},
      {"0*z", "Dimension = 2"},
      {"nx", "only on a boundary"}};
  for (const auto &[text, cause] : slips)
    EXPECT_TRUE(contains(error_in(text), cause));
}

TEST(FormulaError, ChecksDefinitions)
{
  Definitions definitions;
  const auto define = [&](const std::string &text)
  { return input_error_of([&] { definitions.define(text, 2); }); };
  EXPECT_EQ(define("flux = 2*nx"), "");
  EXPECT_TRUE(contains(error_in("flux", definitions), "'flux', which depends on 'nx'"));
  EXPECT_TRUE(contains(define("flux = 1"), "already defined"));
  EXPECT_TRUE(contains(define("t = 1"), "cannot be defined"));
  EXPECT_TRUE(contains(define("a b = 1"), "name = formula"));
  // It might be a component's name, so the fault waits until the equation is known.
  EXPECT_EQ(define("a = a + 1"), "");
  EXPECT_TRUE(contains(definitions.late_faults().at(0), "unknown name 'a'"));
  EXPECT_EQ(error_in("a", definitions), "");
}

TEST(FormulaError, BoundsTheNesting)
{
  for (const char *const opening : {"(", "-", "x^", "sin(", "x?1:", "x?"})
  {
    std::string text;
    for (int level = 0; level < 40'000; ++level)
      text += opening;
    const std::string message = error_in(text);
    EXPECT_TRUE(contains(message, "levels of nesting"));
    EXPECT_LT(message.size(), 200U);
  }
}
