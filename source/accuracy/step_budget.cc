#include "accuracy/step_budget.h"

#include "base/ledger.h"

namespace residua
{
StepBudget::StepBudget(const StepEstimator &estimator_, const TimeSettings &time_,
                       const bool adapts_)
  : estimator(estimator_)
  , time(time_)
  , adapts(adapts_)
{
}

/// Rough data make implicit steps as short as the mesh is fine, with no end to either unless a very
/// short step may use the share of a longer one. The first steps may take three tenths of the
/// tolerance's square in all, and later ones add little.
void StepBudget::see_try(const Stride &stride, const std::size_t steps_before)
{
  last_space_rate = stride.estimate.space.total;
  if (!std::holds_alternative<GalerkinMethod>(time.method))
    return;
  const double count = static_cast<double>(steps_before) + 10.;
  const double least = std::max(0.05 * (stride.whole().start + 0.2 * time.end) / count,
                                3. * time.end / (count * count));
  present_slack = std::sqrt(std::max(1., least / stride.steps.back().length()));
}

double StepBudget::room_in_time(const StepEstimate &estimate) const
{
  const double even = std::max(even_share(), estimator.aim() / std::sqrt(time.end));
  const double allowed =
      time.error_share * std::max(estimate.space.total, adapts ? slack() * even : even);
  return std::min(allowed / estimate.time.total, estimator.room_in_time(slack()));
}

double StepBudget::for_solve(const double share) const
{
  // Where the indicator is far above the error, so would its share be.
  const double trust = std::min(1., estimator.aim() / estimator.target());
  return share * trust * std::max(even_share(), last_space_rate);
}

void StepBudget::keep(Ledger &ledger)
{
  ledger.keep("last space rate", last_space_rate);
}
} // namespace residua
