#include "accuracy/tolerance.h"
#include <cmath>

namespace residua
{
namespace
{
constexpr const char *relative_key = "Relative tolerance";

double default_relative(const Parameters &section, const double absolute)
{
  const bool is_absolute =
      section.is_set("Tolerance") && (absolute > 0. || !section.is_set(relative_key));
  return is_absolute ? 0. : 1e-4;
}
} // namespace

Tolerance::Tolerance(Parameters &section)
  : absolute(section.number(
        "Tolerance", 0.,
        "The error to stay within: of each Goal, or else in the energy norm. 0 for none."))
  , relative(
        section.number(relative_key, default_relative(section, absolute),
                       "The same, as a share of the goal's value, or of the norm of the solution "
                       "less its mean. With "
                       "both, either suffices. The default is 1e-4, but 0 beside a Tolerance."))
{
  for (const auto &[key, value] : {std::pair("Tolerance", absolute), {relative_key, relative}})
    if (value < 0.)
      section.reject(key, "a tolerance cannot be negative.");
  if (relative >= 1.)
    section.reject(relative_key, "it is a share, not a percentage, and must be below 1.");
}

double Tolerance::allowed_of_goal(const double value) const
{
  return std::max(absolute, relative * std::abs(value));
}

Tolerance Tolerance::times(const double factor) const
{
  Tolerance result = *this;
  result.absolute *= factor;
  result.relative *= factor;
  return result;
}

double Tolerance::allowed(const SolutionSize &size) const
{
  return std::max(absolute,
                  relative > 0. && size.is_constant() ? size.noise() : relative * size.variation);
}
} // namespace residua
