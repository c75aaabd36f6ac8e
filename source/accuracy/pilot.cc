#include "accuracy/pilot.h"

#include "accuracy/run_norms.h"

namespace residua
{
namespace
{
/// A few long steps of backward Euler, roughly solved, as far as they get.
SolutionSize size_of_pilot(Operator &form, Vector u, const Newton &newton, ErrorNorm &norm,
                           DataSchedule &schedule)
{
  constexpr int most_tries = 60;
  const double end = form.problem().data.end_time;
  Effort effort;
  const std::unique_ptr<Stepper> stepper =
      implicit_stepper({0, false, gauss_rule(2)}, form, newton, effort);
  RunNorms norms(norm, nullptr);
  double time = 0.;
  double length = end / 7.;
  Vector next;
  for (int tries = 0; tries < most_tries && time < end; ++tries)
  {
    const Interval step = schedule.visible_part({time, std::min(time + length, end)});
    std::optional<double> first;
    try
    {
      stepper->advance(
          u, step,
          [&](const Vector &residual)
          {
            const double size = residua::norm(form.space().ranks(), residual);
            return size / (1e-3 * first.emplace(first.value_or(size)));
          },
          next);
    }
    catch (const SharedFailure &)
    {
      length = 0.1 * step.length();
      tries += most_tries / 10;
      continue;
    }
    u.swap(next);
    norms.add_size(norm.spread_of(form, u, step.end), step.length());
    time = step.end;
    length = std::min(4. * length, end / 7.);
  }
  return norms.size();
}
} // namespace

/// Diffusion and transport keep at least half of the initial L2 norm's square in the norm over the
/// run. Reactions may not.
double least_variation(const Problem &problem, const ErrorNorm::Spread &initial)
{
  return (problem.traits.reactive ? 0.1 : 1.) * std::sqrt(0.5 * problem.data.end_time) *
         initial.variation_of_values;
}

/// A flow has no pilot, since its long steps are costly and fragile.
SolutionSize guess_size(Operator &form, Vector u, const Newton &newton, ErrorNorm &norm,
                        DataSchedule &schedule)
{
  const Problem &problem = form.problem();
  ErrorNorm::Spread spread = norm.spread_of(form, u, 0.);
  spread.variation = spread.variation_of_values;
  const SolutionSize first = {least_variation(problem, spread),
                              std::sqrt(problem.data.end_time) * spread.whole()};
  if (!problem.positives.empty() || problem.capturing)
    return first;
  const SolutionSize found = size_of_pilot(form, std::move(u), newton, norm, schedule);
  return {std::max(first.variation, 0.7 * found.variation), std::max(first.whole, found.whole)};
}
} // namespace residua
