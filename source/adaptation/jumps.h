#pragma once

#include "operator/operator.h"

namespace residua
{
/// For each owned cell and component, the integral of [u]^2 over the cell's interior faces.
std::vector<double> squared_jumps(const Operator &form, const Vector &u);
} // namespace residua
