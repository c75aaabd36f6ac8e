#pragma once

#include "operator/mass.h"
#include "problem/point_list.h"
#include "problem/problem.h"
#include "space/continuous_basis.h"

namespace residua
{
/// What makes a form one of continuous elements. Functions and functionals stay vectors of the
/// Space; nodal vectors are those of ContinuousBasis. All ranks must make the same calls.
class Continuity
{
public:
  /// Throws SharedFailure if a mass that is to be lumped has a row sum that is not positive.
  Continuity(const Problem &problem, const std::shared_ptr<const Space> &space,
             const Mass<double> &mass);

  /// Keeps of a functional only what it gives for the test functions.
  void reduce(Vector &entries) const { basis.represent(basis.test(entries), entries); }

  /// Of the fixed nodes.
  Vector boundary_values(double time) const;

  /// Those of the owned nodes, for a function that has the boundary's values at that time.
  Vector nodal_values(const Vector &u, double time) const;

  /// Makes u the continuous function with its free values, and these in the fixed nodes.
  void hold(const Vector &fixed, Vector &u) const;

  /// Sets u to the interpolant of a formula, with the boundary's values.
  void interpolate(const Formula &formula, double time, Vector &u) const;

  /// Of the owned nodes.
  Vector values_of(const Formula &formula, double time) const;

  /// Adds a multiple of the source in the owned nodes, times their masses.
  void add_lumped_load(double factor, double time, Vector &sums) const;

  /// The lumped L2 norm of each component of a nodal vector of the owned nodes.
  std::vector<double> nodal_norms(const Vector &values) const;

  const ContinuousSpace settings;
  const ContinuousBasis basis;
  /// The integrals of the owned nodes' basis functions.
  const Vector masses;
  /// Those of all ranks, fixed ones too.
  const std::size_t unknowns;
  const bool has_fixed_nodes;

private:
  const Problem &problem;
  /// The owned nodes, in pieces that stay in cache.
  std::vector<PointList> points;
  /// The fixed ones, with their boundaries.
  std::vector<std::pair<unsigned, PointList>> boundary_points;
};
} // namespace residua
