#pragma once

#include "operator/sampler.h"

namespace residua
{
/// Gets u and the weights.
using ErrorVisitor = std::function<void(const PointBatch<Pack> &, const Pack *)>;

/// Visits the owned cells with rules that integrate the error against the problem's exact solution.
/// All ranks must call it.
void sample_errors(const Problem &problem, const Space &space, const Vector &u, double time,
                   const ErrorVisitor &visit);
} // namespace residua
