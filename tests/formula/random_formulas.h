#pragma once

#include "value_at.h"

#include <random>
#include <string>
#include <vector>

/// Seeded formulas from patterns in which each @ stands for a smaller formula.
class RandomFormulas
{
public:
  explicit RandomFormulas(std::vector<std::string> patterns)
    : patterns(std::move(patterns))
  {
  }

  std::string formula(const int depth)
  {
    if (depth == 0 || engine() % 8 == 0)
      return pick({"x", "y", "z", "t", "x", "y", "0.7", "1.25", "2", "3e-1"});
    std::string text;
    for (const char c : pick(patterns))
      text += c == '@' ? formula(depth - 1) : std::string(1, c);
    return text;
  }

  double number() { return std::uniform_real_distribution(-2., 2.)(engine); }
  Event event() { return {number(), number(), number(), number()}; }

private:
  std::string pick(const std::vector<std::string> &choices)
  {
    return choices[engine() % choices.size()];
  }

  std::vector<std::string> patterns;
  std::mt19937 engine{std::mt19937::default_seed};
};

/// Patterns that are finite everywhere. Few have parentheses, so that precedence matters.
inline std::vector<std::string> finite_patterns()
{
  // clang-format off
  return {"@+@", "@ - @", "@*@", "@+@*@", "(@)", "(-@)", "@/(2+sin(@))", "(@)^2", "(-(@)^3)",
          "(1.5+cos(@))^-2", "(2+sin(@))^1.5", "(2+sin(@))^cos(@)", "2^-sin(@)^2", "sin(@)", "cos(@)",
          "tan(sin(@))", "asin(sin(@)/2)", "acos(cos(@)/2)", "atan(@)", "atan2(@, 2+sin(@))",
          "sinh(sin(@))", "cosh(cos(@))", "tanh(@)", "asinh(sin(@))", "acosh(3+sin(@))",
          "atanh(sin(@)/2)", "exp(sin(@))", "log(1+(@)^2)", "ln(2+sin(@))", "log2(2+sin(@))",
          "log10(2+cos(@))", "sqrt(1+(@)^2)", "erf(@)", "erfc(@)", "abs(@)", "min(@,@)", "max(@,@,@)",
          "sum(@,@,@)", "avg(@,@)", "(x<y ? @ : @)", "(x>=0 && y<z || t>1 ? @ : z<=0 ? @ : @)",
          "sign(x)*@", "rint(3*y)*@", "(x+1>y*2 == z<t)", "(x<0 != y<0)"};
  // clang-format on
}
