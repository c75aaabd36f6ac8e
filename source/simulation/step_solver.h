#pragma once

#include "accuracy/step_estimator.h"
#include "operator/diffusivities.h"
#include "operator/sampler.h"
#include "simulation/case.h"
#include "time/marcher.h"

namespace residua
{
/// What the steps on one mesh work with.
class StepSolver
{
public:
  /// The arguments must outlive it. It adds to `effort`.
  StepSolver(const Case &input, const std::shared_ptr<const Space> &space, const Newton &newton,
             Effort &effort);
  StepSolver(const StepSolver &) = delete;
  StepSolver &operator=(const StepSolver &) = delete;

  /// Makes u the initial state, and returns what its projection has lost.
  Projection start(Vector &u);

  /// Makes a state from another mesh one of this form, which stores any given `totals`.
  void take_over(Vector &u, double time, const std::vector<double> &totals);

  /// Those of the indicator's norm, for the state from which a stride starts.
  const NormWeights &weights(const Vector &u, double time);

  /// Finds `estimate` for the stride that `marcher` has taken from u, and returns that stride.
  /// `counts_missed_data` is for steps that the error chooses.
  Stride indicate(const Vector &u, const Marcher &marcher, int least_enrichment,
                  bool counts_missed_data);

  /// Throws SharedFailure if the stride has left the range in which the equation diffuses and
  /// stores.
  void check_coefficients(const Stride &stride, bool is_written) const;

  /// After steps that stand.
  void grow_older(std::size_t steps);

  /// The number of those.
  std::size_t age() const { return steps_taken; }

  Operator form;
  const std::unique_ptr<Stepper> stepper;
  StepEstimate estimate;

private:
  void limit(Vector &u) const;

  const Case &input;
  std::optional<Diffusivities> diffusivities;
  std::optional<StepIndicator> indicator;
  StepResidual residual;
  std::optional<NormWeights> norm_weights;
  /// Whether those are of an earlier state.
  bool is_outdated = false;
  std::size_t steps_taken = 0;
};
} // namespace residua
