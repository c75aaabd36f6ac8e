#include "formula/range.h"

#include "formula/kernels.h"

namespace residua::formula
{
namespace
{
Range monotone(const Operation operation, const Range a)
{
  return Range::between(bounded(compute(operation, {a.low})),
                        bounded(compute(operation, {a.high})));
}

/// For a range that is not negative.
Range positive_power(const Range a, const double exponent)
{
  return Range::between(std::pow(a.low, exponent), std::pow(a.high, exponent));
}

Range from(const Range a, const double least)
{
  return {std::max(a.low, least), std::max(a.high, least)};
}

/// A range that ends before 0 is left as it is, however near it comes.
Range positive_part(const Range a, const double gap)
{
  return a.low > 0. ? a : from(a, gap);
}

Range power_of(const Range a, const double exponent, const double gap)
{
  if (exponent == 0. || exponent == 1.)
    return exponent == 0. ? Range{1., 1.} : a;
  if (exponent == 2.)
    return a.squared();
  const auto above_zero = [&](const Range part)
  { return positive_power(positive_part(part, exponent < 0. ? gap : 0.), exponent); };
  if (a.low >= 0. || std::fmod(exponent, 1.) != 0.)
    return above_zero(a);
  const Range below = std::fmod(exponent, 2.) == 0. ? above_zero(-a) : -above_zero(-a);
  return a.high <= 0. ? below : below.hull(above_zero(a));
}

Range sine_of(const Range a)
{
  const auto holds = [&](const double phase) {
    return std::floor((a.high - phase) / (2. * M_PI)) >= std::ceil((a.low - phase) / (2. * M_PI));
  };
  const Range ends = monotone(Operation::sin, a);
  return {holds(-M_PI_2) ? -1. : ends.low, holds(M_PI_2) ? 1. : ends.high};
}

Range shifted(const Range a, const double shift)
{
  return a + Range{shift, shift};
}

Range cosh_of(const Range a)
{
  return monotone(Operation::cosh, {a.distance(0.), a.magnitude()});
}

Behaviour power_behaviour(const Range a, const double exponent, const double gap)
{
  Behaviour result = {power_of(a, exponent, gap), power_of(a, exponent - 1., gap) * exponent};
  if (exponent < 0. || std::fmod(exponent, 1.) != 0.)
    result.pole = 0.;
  if (constexpr double harmless = 6.; std::abs(exponent) > harmless && a.magnitude() > 0.)
    result.rate = std::abs(exponent) / a.magnitude();
  return result;
}

/// Of those that end at -1 and 1.
Behaviour within_unit(const Operation operation, const Range a, const double gap)
{
  const double end = 1. - (operation == Operation::atanh ? std::min(gap, 0.5) : 0.);
  const Range inside = {a.low > -1. ? std::min(a.low, end) : -end,
                        a.high < 1. ? std::max(a.high, -end) : end};
  const Range slopes =
      power_of(shifted(-inside.squared(), 1.), operation == Operation::atanh ? -1. : -0.5, gap);
  return {monotone(operation, inside), operation == Operation::acos ? -slopes : slopes, 0.,
          std::copysign(1., a.middle())};
}
} // namespace

Behaviour behaviour_of(const Operation operation, const Range a, const double exponent,
                       const double gap)
{
  switch (operation)
  {
  case Operation::power:
    return power_behaviour(a, exponent, gap);
  case Operation::sqrt:
    return power_behaviour(a, 0.5, gap);
  case Operation::exp:
    return {monotone(operation, a), monotone(operation, a), 1.};
  case Operation::log:
  case Operation::log2:
  case Operation::log10:
    return {monotone(operation, positive_part(a, gap)),
            power_of(positive_part(a, gap), -1., gap) * compute(operation, {M_E}), 0., 0.};
  case Operation::sin:
    return {sine_of(a), sine_of(shifted(a, M_PI_2)), 1.};
  case Operation::cos:
    return {sine_of(shifted(a, M_PI_2)), -sine_of(a), 1.};
  case Operation::asin:
  case Operation::acos:
  case Operation::atanh:
    return within_unit(operation, a, gap);
  case Operation::atan:
  case Operation::asinh:
    return {monotone(operation, a),
            positive_power(shifted(a.squared(), 1.), operation == Operation::atan ? -1. : -0.5), 0.,
            0., 1.};
  case Operation::sinh:
    return {monotone(operation, a), cosh_of(a), 1.};
  case Operation::cosh:
    return {cosh_of(a), monotone(Operation::sinh, a), 1.};
  case Operation::tanh:
    return {monotone(operation, a), positive_power(cosh_of(a), -2.), 0., 0., M_PI_2};
  case Operation::acosh:
    return {monotone(operation, from(a, 1.)),
            power_of(shifted(from(a, 1.).squared(), -1.), -0.5, gap), 0., 1.};
  case Operation::erf:
  case Operation::erfc:
    return {monotone(operation, a),
            monotone(Operation::exp, -a.squared()) *
                (operation == Operation::erf ? M_2_SQRTPI : -M_2_SQRTPI),
            2. + a.distance(0.)};
  default:
    return {};
  }
}
} // namespace residua::formula
