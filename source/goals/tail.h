#pragma once

#include <algorithm>
#include <cmath>

namespace residua
{
/// What all higher degrees would add to a value, which has moved by `before` on the way to one
/// degree less, and by `step` on the way to this one. At a singularity the steps fall like a power
/// of the degree, of at least `least_power`, and add up to many times the last. On a smooth
/// solution they fall far faster.
inline double tail_of(const double before, const double step, const int degree,
                      const double least_power)
{
  if (step == 0.)
    return 0.;
  const double power = std::log(std::abs(before / step)) / std::log(degree / (degree - 1.));
  return step * degree / (std::max(power, least_power) - 1.);
}
} // namespace residua
