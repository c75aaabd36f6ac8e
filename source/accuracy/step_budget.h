#pragma once

#include "accuracy/step_estimator.h"
#include "time/time_settings.h"

namespace residua
{
/// Shares the tolerance out among the steps, and within a step among the mesh, the step's length
/// and the algebraic solve. All amounts are per root of a step's length.
class StepBudget
{
public:
  /// The arguments must outlive it.
  StepBudget(const StepEstimator &estimator, const TimeSettings &time, bool adapts);

  /// Notes the last step of a stride that is on trial, after so many steps that stand.
  void see_try(const Stride &stride, std::size_t steps_before);

  /// The factor by which that step may exceed its even share.
  double slack() const { return present_slack; }

  /// What the cells' shares may add up to.
  double for_mesh() const { return slack() * even_share(); }

  /// How many times the error from that step's length could be larger.
  double room_in_time(const StepEstimate &estimate) const;

  /// What the next solves may leave, if that is to be this share of the error.
  double for_solve(double share) const;

  void keep(Ledger &ledger);

private:
  double even_share() const { return estimator.target() / std::sqrt(time.end); }

  const StepEstimator &estimator;
  const TimeSettings &time;
  bool adapts;
  double present_slack = 1.;
  /// eta_S of the last try.
  double last_space_rate = 0.;
};
} // namespace residua
