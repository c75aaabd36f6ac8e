#pragma once

#include "solver/projection.h"
#include "time/stepper.h"

namespace residua
{
/// The stages of an explicit method for continuous elements, whose mass matrix joins the cells.
class ContinuousStages
{
public:
  ContinuousStages(const ExplicitMethod &method, const Operator &form);

  void advance(const Vector &u, Interval step, Vector &next) const;

  /// du/dt at the end of a step. In the fixed nodes it is the mean over the step.
  Vector rate(const Vector &u, Interval step) const;

  const ContinuousMass mass;

private:
  /// The change d with (d, v) = -duration c(u, v), and these values in the fixed nodes.
  Vector change(const Vector &u, double time, double duration, const Vector &fixed) const;

  const ExplicitMethod &method;
  const Operator &form;
  const Continuity &continuity;
};
} // namespace residua
