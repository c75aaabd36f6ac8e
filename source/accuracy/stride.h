#pragma once

#include "time/stepper.h"

namespace residua
{
/// The steps between two estimates: one implicit step, or several explicit ones.
struct Stride
{
  const Operator &form;
  const Stepper &stepper;
  const std::vector<Interval> &steps;
  const Vector &start;
  const Vector &reached;
  /// Of the last step.
  const StepEstimate &estimate;
  const NormWeights &weights;

  Interval whole() const { return {steps.front().start, steps.back().end}; }
};
} // namespace residua
