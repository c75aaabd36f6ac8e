#pragma once

#include "accuracy/stride.h"

namespace residua
{
/// Whether anywhere the source of a component rises with that component, at more than that rate.
/// All ranks must call it.
bool feeds_itself(const Operator &form, const NormWeights &weights, double least_rate);

/// The same at any rate, or reactions couple components. Then a small residual may stand for a
/// large error.
bool may_amplify(const Operator &form, const NormWeights &weights);

/// The rate at which the equation would let the change of an implicit step grow, times the step's
/// length; at least 0. A step for which that is large damps what should grow, and so does the
/// companion's. `least` is the lowest value of interest. All ranks must call it.
double growth_in_step(const Stride &stride, double least);
} // namespace residua
