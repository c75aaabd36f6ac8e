#pragma once

#include <cmath>
#include <random>

/// The standard distributions differ between libraries.
class Dice
{
public:
  explicit Dice(const unsigned seed)
    : engine(seed)
  {
    engine.discard(100);
  }

  double between(const double low, const double high)
  {
    return low + (high - low) * std::ldexp(static_cast<double>(engine()), -32);
  }
  double decades(const double low, const double high) { return std::pow(10., between(low, high)); }
  int below(const int count) { return static_cast<int>(between(0., count)); }
  bool chance(const double share) { return between(0., 1.) < share; }

private:
  std::mt19937 engine;
};
