#include "accuracy/run_norms.h"

#include <utility>

namespace residua
{
double StrideIntegral::add(const double value, const double length)
{
  return 0.5 * length * (value + std::exchange(last, value).value_or(value));
}

RunNorms::RunNorms(ErrorNorm &norm_, const GalerkinMethod *const galerkin_)
  : norm(norm_)
  , galerkin(galerkin_)
{
}

/// The mean over the run is updated as Welford does, so that an offset loses no digits.
void RunNorms::add_size(const ErrorNorm::Spread &spread, const double length)
{
  weights.resize(spread.means.size());
  means.resize(spread.means.size());
  rate = spread.variation * spread.variation;
  squared_variation += length * rate;
  if (spread.error_of_geometry)
    squared_geometry =
        squared_geometry.value_or(0.) + length * std::pow(*spread.error_of_geometry, 2);
  for (std::size_t c = 0; c < means.size(); ++c)
  {
    const double weight = length * spread.units[c];
    const double share = weight / (weights[c] + weight);
    const double shift = spread.means[c] - means[c];
    squared_variation += weights[c] * share * shift * shift;
    means[c] += share * shift;
    weights[c] += weight;
  }
}

/// The error's leading part is a polynomial of one degree more than the solution.
double RunNorms::squared_error_in(const Stride &stride)
{
  const Interval step = stride.whole();
  const Space &space = stride.form.space();
  if (galerkin == nullptr)
    return of_errors.add(std::pow(norm.of_error(space, stride.reached, step.end), 2),
                         step.length());
  const LineRule rule = gauss_rule(galerkin->degree + (galerkin->continuous ? 3 : 2));
  double sum = 0.;
  for (std::size_t k = 0; k < rule.points.size(); ++k)
    sum +=
        rule.weights[k] *
        std::pow(norm.of_error(space, stride.stepper.within(stride.start, rule.points[k]).value(),
                               step.at(rule.points[k])),
                 2);
  return step.length() * sum;
}

void RunNorms::add(const Stride &stride)
{
  const Interval step = stride.whole();
  const std::optional<Vector> middle = stride.stepper.within(stride.start, 0.5);
  add_size(
      norm.spread_of(stride.form, middle ? *middle : stride.reached, step.at(middle ? 0.5 : 1.)),
      step.length());
  squared_round_off +=
      step.length() * std::pow(round_off(stride.form, stride.reached, stride.weights), 2);
  if (stride.form.problem().exact.size() > 0 && (squared_error || step.start == 0.))
    squared_error = squared_error.value_or(0.) + squared_error_in(stride);
}

SolutionSize RunNorms::size() const
{
  const double variation = std::sqrt(squared_variation);
  return {variation, ErrorNorm::Spread{variation, means, weights}.whole(),
          std::sqrt(squared_round_off)};
}

std::optional<double> RunNorms::true_error() const
{
  return squared_error ? std::optional(std::sqrt(*squared_error)) : std::nullopt;
}

std::optional<double> RunNorms::error_of_geometry() const
{
  return squared_geometry ? std::optional(std::sqrt(*squared_geometry)) : std::nullopt;
}

void RunNorms::keep(Ledger &ledger)
{
  ledger.keep("norms/weights", weights);
  ledger.keep("norms/means", means);
  ledger.keep("norms/squared variation", squared_variation);
  ledger.keep("norms/squared round-off", squared_round_off);
  ledger.keep("norms/rate", rate);
  ledger.keep("norms/squared error", squared_error);
  ledger.keep("norms/squared error of geometry", squared_geometry);
  of_errors.keep(ledger, "norms/last squared error");
}
} // namespace residua
