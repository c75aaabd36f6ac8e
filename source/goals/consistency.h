#pragma once

#include "operator/operator.h"

namespace residua
{
/// Why the goals will converge at less than twice the degree, as in "nipg is not adjoint
/// consistent"; empty if nothing says so. All ranks must call it.
std::string adjoint_inconsistency(const Operator &form, const Vector &u);
} // namespace residua
