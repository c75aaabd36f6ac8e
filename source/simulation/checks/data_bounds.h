#pragma once

#include "simulation/case.h"

namespace residua
{
/// For `Keep bounds`: the range of the initial and the boundary values, as far as the equation
/// keeps the solution within it. Throws InputError if it does so on neither side. All ranks must
/// call it.
Bounds bounds_of_data(const Case &input, const std::shared_ptr<const Space> &space);
} // namespace residua
