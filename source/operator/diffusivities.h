#pragma once

#include "operator/operator.h"
#include "problem/dirichlet_values.h"

namespace residua
{
/// Measures n . K n of an equation whose K depends on the state. All ranks make the same calls.
class Diffusivities
{
public:
  /// Whether K may vanish or turn negative. Positive quantities rule that out.
  static bool may_degenerate(const Problem &problem)
  {
    return !problem.traits.linear_diffusion && problem.positives.empty();
  }

  explicit Diffusivities(const Operator &form);

  /// Of each component, over the domain and the axes.
  std::vector<double> means(const Vector &u, double time) const;

  /// The same for each owned cell, as [component][cell]. What is not positive counts as tiny.
  std::vector<std::vector<double>> geometric_means(const Vector &u, double time) const;

  /// Says where one is negative for the Dirichlet values. Empty if none is.
  std::string find_negative_data(double time) const;

  /// The same, or else in the cells; but not if it is mended there by moving u this `share` of the
  /// way to its mean.
  std::string find_negative(const Vector &u, double time, double share = round_off) const;

  /// Throws SharedFailure with that place.
  void demand_not_negative(const Vector &u, double time, double share = round_off) const;

  static constexpr double round_off = 1e-8;
  /// For a state that is no result yet: a front may undershoot a little, and recover.
  static constexpr double passing_share = 0.5;
  static constexpr std::string_view advice =
      "Check its formula over the range of the solution. If the solution only overshoots that "
      "range, refine the mesh, or bound the diffusivity as in max(k, 0).";

private:
  std::string find_negative_in_cells(const Vector &u, double time) const;

  // These are along at.normal, as [component][q]: the size that the equation gives the penalty, and
  // the true derivative of R.
  const Pack *sizes(const PointBatch<Pack> &at) const;
  const Pack *tangents(const PointBatch<Pack> &at) const;

  // These give the points a normal.
  PointBatch<Pack> along_axis(PointBatch<Pack> at, int direction) const;
  PointBatch<Pack> along_gradient(PointBatch<Pack> at, unsigned component) const;

  const Operator &form;
  int dim;
  unsigned m;
  DirichletValues dirichlet;
  mutable std::vector<Pack> normal;
  mutable std::vector<Pack> terms;
  mutable std::vector<Dual> duals;
};
} // namespace residua
