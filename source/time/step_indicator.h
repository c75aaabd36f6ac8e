#pragma once

#include "indicator/indicator.h"

namespace residua
{
/// The residual of a step, tested with the Legendre polynomials L_0, ..., L_(q+1) in time and
/// divided by its length. Moment j is M C rates[j], plus the sum over the samples of
/// shares[j] c(state, .). C is that of the last sample.
struct StepResidual
{
  struct Sample
  {
    double time = 0.;
    Vector state;
    std::vector<double> shares;
  };

  double length = 0.;
  std::vector<Vector> rates;
  std::vector<Sample> samples;
  /// If there are any, the sum of shares[j] H(state) takes the place of C rates[j].
  std::vector<Sample> stores;
};

/// eta_S, eta_T and eta_ST, each divided by the root of the step's length.
struct StepEstimate
{
  Estimate space;
  Estimate time;
  Estimate space_time;
};

/// The indicators of the steps on one mesh.
class StepIndicator
{
public:
  StepIndicator(const Operator &form, double duration, int enrichment);

  int enrichment() const { return degrees; }

  StepEstimate estimate(const StepResidual &residual, const NormWeights &weights);

private:
  void take_storing(const StepResidual &residual);
  void take_moments(const StepResidual &residual);

  const Operator &form;
  Operator enriched;
  int degrees;
  double duration;
  Vector mass;
  std::vector<Vector> moments;
  std::array<Vector, 2> work;
};
} // namespace residua
