#pragma once

#include "mesh/forest/mesh.h"
#include "problem/point_list.h"
#include "problem/problem.h"

namespace residua
{
/// Samples of the values that the boundaries give the solution.
class DirichletValues
{
public:
  DirichletValues(const Problem &problem, const LocalMesh &mesh);

  /// Visits this rank's samples, a boundary at a time. They have no gradient.
  void visit(double time, const std::function<void(const PointBatch<Pack> &)> &see) const;

  /// Of each component, over all ranks; 0 if no boundary gives any.
  std::vector<double> means(double time) const;

private:
  const Problem &problem;
  Communicator ranks;
  std::vector<std::pair<unsigned, PointList>> boundaries;
};
} // namespace residua
