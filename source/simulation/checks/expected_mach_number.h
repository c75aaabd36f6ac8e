#pragma once

#include "problem/problem.h"
#include "space/space.h"

namespace residua
{
/// Whether the equation names a uniform stream that is too slow to make shocks.
bool has_slow_stream(const Physics &physics, int dimension);

/// The greatest of the first state and of the ambient one; but at least 1 for a run in time that is
/// about sound. Empty for an equation that is no flow. All ranks must call it.
std::optional<double> expected_mach_number(const Problem &problem, const Space &space,
                                           const Vector &u, bool is_explicit);
} // namespace residua
