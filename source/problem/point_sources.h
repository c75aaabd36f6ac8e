#pragma once

#include <residua/parameters.h>

#include <vector>

namespace residua
{
/// What enters at one point in a unit of time. Both are formulas in t.
struct PointSource
{
  Formula position;
  /// For each component.
  Formula strength;
};

/// `Equation/Point sources`
std::vector<PointSource> read_point_sources(Parameters equation, unsigned components);
} // namespace residua
