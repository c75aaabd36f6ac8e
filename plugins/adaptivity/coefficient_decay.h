#pragma once

#include <residua/adaptivity.h>

#include <algorithm>
#include <cmath>

/// Whether the last three shells of Legendre coefficients fall by `factor` a degree, or faster.
inline bool coefficients_fall(const residua::AdaptiveCell &cell, const double factor)
{
  // A least-squares line through three logarithms has the slope of the outer two.
  const std::vector<double> shells = cell.legendre_shells();
  const int span = std::min(cell.degree(), 2);
  return shells.back() <= std::pow(factor, span) * shells[cell.degree() - span];
}
