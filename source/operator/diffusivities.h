#pragma once

#include "operator/dirichlet_values.h"
#include "operator/operator.h"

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

  /// Says where one is negative, in the cells or for the Dirichlet values, by more than `share` of
  /// its largest size. Empty if none is.
  std::string find_negative(const Vector &u, double time, double share = round_off) const;

  static constexpr double round_off = 1e-8;
  static constexpr std::string_view advice =
      "Check its formula over the range of the solution. If the solution only overshoots that "
      "range, refine the mesh, or bound the diffusivity as in max(k, 0).";

private:
  /// As [component][q], along at.normal.
  const Pack *along_normal(const PointBatch<Pack> &at) const;
  const Pack *along_axis(PointBatch<Pack> at, int direction) const;
  const Pack *along_gradient(PointBatch<Pack> at, unsigned component) const;

  const Operator &form;
  int dim;
  unsigned m;
  DirichletValues dirichlet;
  mutable std::vector<Pack> normal;
  mutable std::vector<Pack> terms;
};
} // namespace residua
