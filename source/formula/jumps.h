#pragma once

#include "formula/range.h"

#include <residua/formula.h>

namespace residua
{
/// Functions that change their sign where a formula may jump.
Formula switching_functions(const Formula &formula);

/// The conditions, signs, roundings and jumps of tables that depend on one coordinate alone.
Formula plane_switches(const Formula &formula);

/// Where those change along a coordinate, in rising order and to the last digit. One that changes
/// many thousand times is left out.
std::vector<double> find_jumps(const Formula &switches, int direction, formula::Range span);
} // namespace residua
