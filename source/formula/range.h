#pragma once

#include "formula/operation.h"

#include <algorithm>
#include <cmath>

namespace residua::formula
{
/// Keeps the sum of a few numbers finite. NaN becomes 0.
inline double bounded(const double value)
{
  constexpr double largest = 1e307;
  return std::isnan(value) ? 0. : std::clamp(value, -largest, largest);
}

/// An interval. Its ends are not rounded outwards.
struct Range
{
  double low = 0.;
  double high = 0.;

  static Range between(const double a, const double b)
  {
    return {bounded(std::min(a, b)), bounded(std::max(a, b))};
  }

  double middle() const { return 0.5 * (low + high); }
  double width() const { return high - low; }
  double magnitude() const { return std::max(-low, high); }
  /// From a number; 0 if it lies within.
  double distance(const double value) const { return std::max({low - value, value - high, 0.}); }

  Range hull(const Range other) const
  {
    return {std::min(low, other.low), std::max(high, other.high)};
  }

  Range operator-() const { return {-high, -low}; }
  Range operator+(const Range other) const { return between(low + other.low, high + other.high); }
  Range operator*(const double factor) const { return between(factor * low, factor * high); }
  Range operator*(const Range other) const { return (other * low).hull(other * high); }
  Range squared() const { return between(std::pow(distance(0.), 2), std::pow(magnitude(), 2)); }
};

/// A smooth function of one number, on a range of those.
struct Behaviour
{
  Range values;
  Range slopes;
  /// It grows or oscillates no faster than exp(rate a).
  double rate = 0.;
  /// Its nearest singularity in the complex plane lies at `pole` + i `lift`.
  double pole = INFINITY;
  double lift = 0.;
};

/// `exponent` is that of a power. A range that holds a pole is taken to end `gap` before it, so the
/// result is then a typical size, not a bound.
Behaviour behaviour_of(Operation operation, Range argument, double exponent, double gap);
} // namespace residua::formula
