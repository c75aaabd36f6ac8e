#pragma once

#include "operator/sampler.h"

namespace residua
{
/// Visits the owned cells with rules that integrate the error against the problem's exact solution.
/// `visit` gets u and the weights. All ranks must call it.
void sample_errors(const Problem &problem, const Space &space, const Vector &u, double time,
                   const std::function<void(const PointBatch<Pack> &, const Pack *)> &visit);
} // namespace residua
