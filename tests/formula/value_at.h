#pragma once

#include "formula/compiler.h"

#include <array>

/// x, y, z and t.
using Event = std::array<double, 4>;

inline double value_at(const residua::Formula &formula, const Event &event)
{
  double value = 0.;
  formula.evaluate({1, event.data(), event[3]}, &value);
  return value;
}
