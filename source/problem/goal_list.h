#pragma once

#include "problem/forcing.h"
#include "problem/point_sources.h"
#include "problem/quantity_sections.h"

namespace residua
{
/// Reads `Goal` from the `Adaptivity` section, and returns the numbers of its quantities.
std::vector<unsigned> read_goals(Parameters section, const std::vector<QuantitySection> &quantities,
                                 const std::vector<PointSource> &sources, Regime regime);
} // namespace residua
