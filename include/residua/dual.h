#pragma once

#include <residua/pack.h>

namespace residua
{
/// A pack and its derivative in one direction: forward-mode differentiation.
struct Dual
{
  Pack value;
  Pack slope;

  Dual() = default;
  Dual(const Pack value_, const Pack slope_ = 0.)
    : value(value_)
    , slope(slope_)
  {
  }
  Dual(const double constant)
    : Dual(Pack(constant))
  {
  }

  template <typename Factor>
  using IfConstant = std::enable_if_t<std::is_convertible_v<Factor, Pack>, Dual>;

  friend Dual operator-(const Dual &a) { return {-a.value, -a.slope}; }
  friend Dual operator+(const Dual &a, const Dual &b)
  {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual &a, const Dual &b)
  {
    return {a.value - b.value, a.slope - b.slope};
  }
  friend Dual operator*(const Dual &a, const Dual &b)
  {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  template <typename Factor>
  friend IfConstant<Factor> operator*(const Dual &a, const Factor &b)
  {
    return {a.value * b, a.slope * b};
  }
  template <typename Factor>
  friend IfConstant<Factor> operator*(const Factor &a, const Dual &b)
  {
    return b * a;
  }
  friend Dual operator/(const Dual &a, const Dual &b)
  {
    const Pack inverse = 1. / b.value;
    const Pack quotient = a.value * inverse;
    return {quotient, (a.slope - quotient * b.slope) * inverse};
  }
  Dual &operator+=(const Dual &b) { return *this = *this + b; }
  Dual &operator-=(const Dual &b) { return *this = *this - b; }
  Dual &operator*=(const Dual &b) { return *this = *this * b; }

  friend Pack::Mask operator<(const Dual &a, const Dual &b) { return a.value < b.value; }
  friend Pack::Mask operator>(const Dual &a, const Dual &b) { return a.value > b.value; }
  friend Pack::Mask operator<=(const Dual &a, const Dual &b) { return a.value <= b.value; }
  friend Pack::Mask operator>=(const Dual &a, const Dual &b) { return a.value >= b.value; }

  friend Dual select(const Pack::Mask mask, const Dual &a, const Dual &b)
  {
    return {select(mask, a.value, b.value), select(mask, a.slope, b.slope)};
  }
  friend Dual min(const Dual &a, const Dual &b) { return select(a < b, a, b); }
  friend Dual max(const Dual &a, const Dual &b) { return select(a > b, a, b); }
  friend Dual abs(const Dual &a) { return max(a, -a); }

  /// f(this), given f and f' here. What does not vary keeps slope 0 where f' is infinite.
  Dual chain(const Pack f, const Pack derivative) const
  {
    return {f, select(abs(slope) > 0., derivative * slope, slope)};
  }

  friend Dual sqrt(const Dual &a)
  {
    const Pack root = sqrt(a.value);
    return a.chain(root, 0.5 / root);
  }
  friend Dual exp(const Dual &a)
  {
    const Pack power = exp(a.value);
    return a.chain(power, power);
  }
  friend Dual tanh(const Dual &a)
  {
    const Pack f = tanh(a.value);
    return a.chain(f, 1. - f * f);
  }
  friend Dual log(const Dual &a) { return a.chain(log(a.value), 1. / a.value); }
  friend Dual sin(const Dual &a) { return a.chain(sin(a.value), cos(a.value)); }
  friend Dual cos(const Dual &a) { return a.chain(cos(a.value), -sin(a.value)); }
  friend Dual pow(const Dual &a, const double exponent)
  {
    if (exponent == 0.)
      return 1.;
    return a.chain(pow(a.value, exponent), exponent * pow(a.value, exponent - 1.));
  }
};
} // namespace residua
