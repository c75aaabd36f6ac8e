#pragma once

#include "indicator/dual_norm.h"

namespace residua
{
/// The squared norm of the layers that may hide in each owned cell's jumps, against its neighbors
/// and against given boundary values. The penalty lets a solution skip a layer that is much thinner
/// than the cells at a small price, so the residual hardly sees it. All ranks must call it.
std::vector<double> squared_layers(const Operator &form, const Vector &u, double time,
                                   const NormWeights &weights);
} // namespace residua
