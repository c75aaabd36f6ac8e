#pragma once

#include "operator/operator.h"

namespace residua
{
/// Makes u, which is the trial space's image of the initial condition, store what that does. Only
/// a discontinuous projection under capacities of the place alone does so by itself. All ranks must
/// call it.
void keep_first_stock(const Operator &form, const Formula &initial_condition, Vector &u);
} // namespace residua
