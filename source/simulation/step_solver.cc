#include "simulation/step_solver.h"

#include "operator/initial_state.h"
#include "operator/storage.h"
#include "shocks/limiter.h"
#include "shocks/shock_sensor.h"
#include "solver/balance.h"
#include "solver/first_stock.h"

#include <utility>

namespace residua
{
StepSolver::StepSolver(const Case &input_, const std::shared_ptr<const Space> &space,
                       const Newton &newton, Effort &effort)
  : form(Operator::of_method(input_.problem, space))
  , stepper(make_stepper(input_.time.method, form, newton, effort))
  , input(input_)
{
  if (Diffusivities::may_degenerate(input.problem))
    diffusivities.emplace(form);
}

void StepSolver::limit(Vector &u) const
{
  if (input.problem.is_limited() && !Limiter(form).limit(u))
    throw SharedFailure(bad_state(form, u).what());
}

Projection StepSolver::start(Vector &u)
{
  Projection first = initial_state(form, input.initial_condition);
  u = std::move(first.u);
  keep_first_stock(form, input.initial_condition, u);
  limit(u);
  if (input.problem.capturing)
    ShockSensor(form).sense(u, 0.);
  return first;
}

void StepSolver::take_over(Vector &u, const double time, const std::vector<double> &totals)
{
  form.conform(time, u);
  if (!totals.empty())
    restore_stored(form, totals, u);
  limit(u);
}

const NormWeights &StepSolver::weights(const Vector &u, const double time)
{
  if (std::exchange(is_outdated, false) || !norm_weights)
    norm_weights = input.adaptation.norm.weights(form, u, time);
  return *norm_weights;
}

Stride StepSolver::indicate(const Vector &u, const Marcher &marcher, const int least_enrichment,
                            const bool counts_missed_data)
{
  if (!indicator || indicator->enrichment() < least_enrichment)
    indicator.emplace(form, input.time.end,
                      std::max(input.adaptation.enrichment(form.space().mesh()), least_enrichment));
  stepper->residual(marcher.before_last(u), marcher.reached, residual);
  if (counts_missed_data)
    stepper->add_missed_data(residual);
  estimate = indicator->estimate(residual, weights(u, marcher.steps.front().start));
  demand_finite(estimate.space_time);
  return {form, *stepper, marcher.steps, u, marcher.reached, estimate, *norm_weights};
}

void StepSolver::check_coefficients(const Stride &stride, const bool is_written) const
{
  if (input.problem.capacity.depends_on_state())
    form.storage().demand_positive(stride.reached);
  if (diffusivities)
    diffusivities->demand_not_negative(stride.reached, stride.whole().end,
                                       is_written ? Diffusivities::round_off
                                                  : Diffusivities::passing_share);
}

void StepSolver::grow_older(const std::size_t steps)
{
  steps_taken += steps;
  is_outdated = !input.problem.has_constant_jacobian() || !input.problem.point_sources.empty();
}
} // namespace residua
