#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

/// Whether the last three shells of Legendre coefficients fall by `factor` a degree, or faster.
inline bool coefficients_fall(const std::vector<double> &shells, const double factor)
{
  // A least-squares line through three logarithms has the slope of the outer two.
  const std::size_t span = std::min<std::size_t>(shells.size() - 1, 2);
  return shells.back() <= std::pow(factor, span) * shells[shells.size() - 1 - span];
}
