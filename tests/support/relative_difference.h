#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

/// The largest difference of two lists by the largest expected entry; infinite if their lengths
/// differ or an entry is not finite.
template <typename Found, typename Expected>
double relative_difference(const Found &found, const Expected &expected)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (found.size() != expected.size())
    return infinity;
  double difference = 0.;
  double largest = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < found.size(); ++i)
  {
    if (!std::isfinite(found[i] - expected[i]))
      return infinity;
    difference = std::max<double>(difference, std::abs(found[i] - expected[i]));
    largest = std::max<double>(largest, std::abs(expected[i]));
  }
  return difference / largest;
}
