#include "random_formulas.h"

#include <gtest/gtest.h>
#include <muParser.h>

#include <cmath>

TEST(Formula, AgreesWithMuParserOnRandomFormulas)
{
  Event event{};
  mu::Parser reference;
  reference.EnableOptimizer(false);
  for (std::size_t i = 0; i < event.size(); ++i)
    reference.DefineVar(std::string(1, "xyzt"[i]), &event[i]);
  reference.DefineFun(
      "erf", +[](const double a) { return std::erf(a); });
  reference.DefineFun(
      "erfc", +[](const double a) { return std::erfc(a); });

  RandomFormulas random(finite_patterns());
  for (int sample = 0; sample < 3000; ++sample)
  {
    const std::string text = random.formula(4);
    const residua::Formula formula = residua::compile_formula(text);
    reference.SetExpr(text);
    for (int point = 0; point < 5; ++point)
    {
      event = random.event();
      const double expected = reference.Eval();
      ASSERT_NEAR(value_at(formula, event), expected, 1e-11 * (1. + std::abs(expected))) << text;
    }
  }
}
