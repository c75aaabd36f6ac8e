#include "simulation/steady_solve.h"

#include "accuracy/error_shares.h"
#include "shocks/limiter.h"
#include "simulation/method.h"

namespace residua
{
Solved solve_and_estimate(const Run &run, const Newton &newton, Operator &form, Vector &state,
                          const AfterPseudoStep &after_step)
{
  const Case &input = run.input;
  Timers &timers = run.timers;
  NormWeights weights;
  Estimate result;
  const auto update_estimate = [&](const Vector &solved)
  {
    const std::optional<Vector> limited = limited_copy(form, solved);
    const Vector &u = limited ? *limited : solved;
    weights = input.adaptation.norm.weights(form, u, steady_time);
    result =
        estimate(form, weights, u, steady_time, input.adaptation.enrichment(form.space().mesh()));
    demand_finite(result);
  };
  const auto share = [&](const Vector &u, const Vector &residual)
  {
    return timers.measure("estimate",
                          [&]
                          {
                            update_estimate(u);
                            return algebraic_estimate(form, weights, residual) / result.total;
                          });
  };

  const Newton::AlgebraicShare stop =
      input.adaptation.adapts() ? Newton::AlgebraicShare(share) : nullptr;
  const SolveReport report = timers.measure(
      "solve",
      [&] {
        return input.method->solve_steady({input, newton, form, state, stop, after_step});
      });
  if (!report.stopped_by_indicator)
    timers.measure("estimate", [&] { update_estimate(state); });
  // A solution that is symmetric about each cell has no part of every other degree.
  if (constexpr double suspicious = 1e4;
      result.total <= suspicious * round_off(form, state, weights))
    result =
        timers.measure("estimate", [&] { return estimate(form, weights, state, steady_time, 2); });
  return {report, weights, result};
}

} // namespace residua
