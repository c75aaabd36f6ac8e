#include "accuracy/step_estimator.h"

#include "accuracy/error_shares.h"
#include "accuracy/growth.h"
#include "accuracy/pilot.h"
#include "base/ledger.h"

namespace residua
{
void Attempt::keep(Ledger &ledger)
{
  ledger.keep("attempt/repeats", repeats);
  ledger.keep("attempt/tightening", tightening);
  ledger.keep("attempt/variation", variation);
  ledger.keep("attempt/error", error);
}

StepEstimator::StepEstimator(const StepSettings &settings_)
  : settings(settings_)
  , norms(settings.norm, std::get_if<GalerkinMethod>(&settings.method))
{
}

void StepEstimator::look_ahead(Operator &form, const Vector &u)
{
  if (settings.attempt.repeats == 0 && form.space().mesh().coarse->greatest_deviation() > 0.)
    guess_of_geometry = std::sqrt(settings.end_time) *
                        settings.norm.spread_of(form, u, 0.).error_of_geometry.value_or(0.);
  if (settings.attempt.variation)
    guess.variation = *settings.attempt.variation;
  else if (settings.tolerance.relative > 0.)
    guess = guess_size(form, u, settings.newton, settings.norm, settings.schedule);
}

double StepEstimator::allowed() const
{
  const SolutionSize known = norms.size();
  SolutionSize size = {std::max(known.variation, guess.variation),
                       std::max(known.whole, guess.whole), known.round_off};
  if (lacks_guess())
    size.variation = std::max(
        {size.variation, 0.3 * present.variation, 1e-4 * std::max(size.whole, present.whole)});
  return std::max({settings.tolerance.allowed(size), size.round_off, 1e-100});
}

/// The first mesh may have seen little of a narrow initial condition.
double StepEstimator::target_of_start(const Operator &form, const Vector &u)
{
  if (settings.tolerance.relative > 0. && !settings.attempt.variation)
    guess.variation = std::max(
        guess.variation, least_variation(form.problem(), settings.norm.spread_of(form, u, 0.)));
  return std::max(settings.attempt.tightening * allowed(), negligible_beside_geometry());
}

double StepEstimator::negligible_beside_geometry() const
{
  return 0.25 * std::max(guess_of_geometry, norms.error_of_geometry().value_or(0.));
}

bool StepEstimator::lacks_guess() const
{
  return settings.tolerance.relative > 0. && guess.variation <= 1e-8 * guess.whole;
}

Estimate StepEstimator::shares(const Stride &stride, const double /*slack*/)
{
  sees_shocks = has_met_shocks || stride.form.dissipation().has_shocks;
  if (settings.chooses_steps || stride.form.problem().data.mesh_adapts)
    judge_length(stride);
  if (lacks_guess())
  {
    const ErrorNorm::Spread spread =
        settings.norm.spread_of(stride.form, stride.reached, stride.whole().end);
    present = {std::sqrt(settings.end_time) * spread.variation,
               std::sqrt(settings.end_time) * spread.whole()};
  }
  return stride.estimate.space;
}

void StepEstimator::judge_length(const Stride &stride)
{
  if (std::holds_alternative<GalerkinMethod>(settings.method))
    growth = growth_in_step(stride, 0.25 * most_growth());
  if (!swept)
    swept.emplace(stride.form.problem(), *stride.form.space().mesh().coarse);
  skips = swept->hide_something(stride);
}

/// What has grown from a seed is right only to the scheme's order in that product, however small
/// the seed is beside the tolerance.
double StepEstimator::most_growth() const
{
  const auto &method = std::get<GalerkinMethod>(settings.method);
  const double order = 2. * method.degree + (method.continuous ? 2. : 1.);
  return std::pow(0.1 * settings.attempt.tightening, 1. / order);
}

double StepEstimator::room_in_time(const double /*slack*/) const
{
  return std::min(skips ? 0.2 : HUGE_VAL,
                  growth > 0. ? std::pow(most_growth() / growth, 2) : HUGE_VAL);
}

void StepEstimator::accept(const Stride &stride, const double /*stuck*/)
{
  has_met_shocks = sees_shocks;
  norms.add(stride);
  squared_estimate += stride.whole().length() * std::pow(stride.estimate.space_time.total, 2);
}

Accuracy StepEstimator::accuracy() const
{
  return {std::sqrt(squared_estimate),
          norms.size(),
          has_met_shocks ? Accuracy::Basis::shocks : Accuracy::Basis::fixed_mesh,
          true,
          norms.true_error(),
          "",
          norms.error_of_geometry()};
}

std::string StepEstimator::warning(const Stride &stride) const
{
  if (has_met_shocks)
    return "";
  const Interval step = stride.steps.back();
  return ErrorShares(
             {stride.form, stride.reached, step.at(1.), stride.weights, stride.estimate.space_time},
             1. / step.length())
      .warning(std::sqrt(norms.last_rate()));
}

void StepEstimator::keep(Ledger &ledger, const Operator & /*form*/)
{
  norms.keep(ledger);
  // A checkpoint holds this sum once, among those of the output.
  if (std::vector<double> indicators = {0.}; ledger.restores())
  {
    ledger.keep("output/squared indicators", indicators);
    squared_estimate = indicators.back();
  }
  ledger.keep("estimator/companion degrees", settings.companion_degrees);
  if (settings.companion_degrees == 0)
    settings.companion.clear();
  ledger.keep("saw shocks", has_met_shocks);
  sees_shocks = has_met_shocks;
  ledger.keep("estimator/guessed variation", guess.variation);
  ledger.keep("estimator/guessed norm", guess.whole);
  ledger.keep("estimator/guessed error of geometry", guess_of_geometry);
}
} // namespace residua
