#pragma once

#include "operator/geometry.h"
#include "problem/problem.h"

namespace residua
{
/// A penalty in proportion to the diffusivity on a face is too small if the cells behind the face
/// conduct far worse, as where a jump cuts through them. This finds the factor that makes up for
/// it.
class ContrastPenalty
{
public:
  /// For a linear equation. All ranks must call it.
  ContrastPenalty(const Problem &problem, const Geometry &geometry);

  /// 1, unless the diffusivity on a face is several times the least in its cells.
  Pack factor(unsigned number) const;

private:
  /// Along the diagonal direction, summed over the components.
  std::vector<Pack> diffusivity(PointBatch<Pack> at) const;

  const Problem &problem;
  const Geometry &geometry;
  const Space &space;
  /// For each owned and ghost cell.
  std::vector<double> least;
};
} // namespace residua
