#pragma once

#include "operator/sampler.h"
#include "quadrature/data_search.h"

namespace residua
{
/// Gets u and the weights.
using ErrorVisitor = std::function<void(const PointBatch<Pack> &, const Pack *)>;

/// Visits some owned cells: those that are subdivided piece by piece, and the others with
/// degree + 1 + `extra_points` points a direction.
void sample_pieces(const Space &space, const Vector &u, double time, int extra_points,
                   const std::vector<Region> &regions, const std::vector<Subdivision> &subdivisions,
                   const ErrorVisitor &visit);

/// Visits the owned cells with rules that integrate the error against the problem's exact solution.
/// All ranks must call it.
void sample_errors(const Problem &problem, const Space &space, const Vector &u, double time,
                   const ErrorVisitor &visit);
} // namespace residua
