#pragma once

#include "operator/operator.h"
#include "time/stability_region.h"

namespace residua
{
/// A step that is safe for an explicit method, from bounds on each cell's eigenvalues.
class StableStep
{
public:
  StableStep(const Operator &form, const ExplicitMethod &method, double duration);

  /// Infinite if nothing limits it. All ranks must call it.
  double at(const Vector &u, double time);

private:
  /// The spectral radii of one batch.
  struct Rates
  {
    Pack convection = 0.;
    /// With reaction.
    Pack diffusion = 0.;
    Pack speed = 0.;
    Pack least_diffusivity = 0.;
  };

  Rates rates_of(unsigned batch, const Vector &u, double time);
  void add_direction(unsigned batch, int direction, PointBatch<Pack> at, Rates &rates);
  void divide_by_capacity(unsigned batch, const Vector &capacities, Rates &rates);
  Pack reaction_rate(const PointBatch<Pack> &at);
  double step_for(const Rates &rates, int degree) const;
  double step_at_boundaries(const Vector &u, double time);

  const Operator &form;
  const Problem &problem;
  const Space &space;
  StabilityRegion region;
  double duration;
  /// For each batch and direction, the largest sigma / k on its faces.
  std::vector<std::array<Pack, 3>> penalties;
  /// At the nodes, which serve affine batches, and at the operator's points.
  std::array<Evaluator<double>, 2> evaluators;
  std::vector<Pack> x;
  std::vector<Pack> normal;
  std::vector<Pack> terms;
  std::vector<Dual> duals;
};
} // namespace residua
