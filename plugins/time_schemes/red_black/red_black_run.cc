#include "red_black_run.h"

#include "half_steps.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
/// The splitting adds an error of about tau / sqrt(h H), which stays if tau and H shrink as h does.
void warn_of_narrow_subdomains(const Run &run, const Operator &form, const Subdomains &subdomains,
                               const double step)
{
  const Space &space = form.space();
  const std::vector<double> eps = run.input.adaptation.norm.weights(form, run.state.u, 0.).eps;
  const double diffusivity =
      space.ranks().max(eps.empty() ? 0. : *std::max_element(eps.begin(), eps.end()));
  const Vector &masses = ContinuousSubspace::of(form.trial_space()).masses;
  const double cells = static_cast<double>(space.ranks().count(space.mesh().owned)) /
                       (space.has_simplices() ? 2 : 1);
  const double h =
      std::pow(space.ranks().sum(std::accumulate(masses.begin(), masses.end(), 0.)) / cells,
               1. / space.dimension());
  if (subdomains.width() < 9.5 * h && diffusivity * step > 2. * h * h)
    run.folder.say(
        fmt::format("Warning: the subdomains are only {:.3g} cells wide, and the step is {:.3g} "
                    "h^2 / k. Red-black splitting does not converge if both shrink as h does: use "
                    "fewer Time/Subdomains, or a step that shrinks as h^2.",
                    subdomains.width() / h, diffusivity * step / (h * h)));
}

/// All steps are equal, so none can be made to end at a jump.
void warn_of_brief_data(const Run &run, const Operator &form, const double step)
{
  DataSchedule schedule(form.problem(), *form.space().mesh().coarse, 0.1);
  for (std::size_t count = 0; static_cast<double>(count) * step < run.input.time.end - 0.5 * step;
       ++count)
    if (const Interval part = schedule.visible_part(
            {static_cast<double>(count) * step, static_cast<double>(count + 1) * step});
        part.length() < 0.999 * step)
      return run.folder.say(
          fmt::format("Warning: the data jump or peak within the step at t = {:.6g}, and may be "
                      "missed. Take a shorter Time/Step, or Scheme = dg.",
                      part.end));
}
} // namespace

void run_red_black(const Run &run, const RedBlackMethod &colours)
{
  const Case &input = run.input;
  Timers &timers = run.timers;
  Vector &u = run.state.u;
  const double steps = std::max(1., std::ceil(input.time.end / run.resolution.step.value() - 1e-6));
  const double step = input.time.end / steps;
  if (step < (1. - 1e-6) * *run.resolution.step)
    run.folder.say(fmt::format("All steps must be equal, so they are shortened to {:.6g}.", step));

  const Operator form =
      timers.measure("setup", [&] { return Operator::of_method(input.problem, run.state.space); });
  const Subdomains subdomains(*form.space().mesh().coarse, colours);
  StepOutput output(run);
  Counts counts;
  std::optional<HalfSteps> scheme;
  const auto keep = [&](Ledger &ledger)
  {
    double stored_step = step;
    ledger.keep("step", stored_step);
    if (std::abs(stored_step - step) > 1e-9 * step)
      throw InputError(Parameters(input.root).subsection("Time").location("Step"),
                       fmt::format("red-black must go on with its step of {:.12g}, and End time "
                                   "must be a multiple of that.",
                                   stored_step));
    counts.keep(ledger);
    output.keep(ledger, counts.time);
  };
  const auto keep_with_scheme = [&](Ledger &ledger)
  {
    keep(ledger);
    run.state.companion = scheme->staggered();
  };
  if (!run.checkpoints.restore(keep))
  {
    timers.measure("setup", [&] { u = initial_state(form, input.initial_condition).u; });
    timers.measure("output", [&] { output.write_fields(form.space(), u, 0., nullptr, step); });
  }
  output.take_stock(form, u);
  timers.measure("setup", [&] { warn_of_narrow_subdomains(run, form, subdomains, step); });
  timers.measure("solve",
                 [&]
                 {
                   scheme.emplace(form, subdomains, step,
                                  counts.steps > 0 ? run.state.companion : u, counts.steps);
                 });
  warn_of_brief_data(run, form, step);
  while (counts.time < input.time.end)
  {
    const Interval interval = {counts.time,
                               input.time.end * (static_cast<double>(++counts.steps) / steps)};
    timers.measure("solve", [&] { scheme->advance(); });
    timers.measure("output",
                   [&]
                   {
                     Vector next = scheme->solution();
                     if (!std::isfinite(norm(form.space().ranks(), next)))
                     {
                       output.write_fields(form.space(), u, counts.time, nullptr, step);
                       throw SharedFailure(fmt::format(
                           "at t = {:.6g}, in step {}: the solution is not finite. Check that the "
                           "source, the coefficients and the boundary data are defined everywhere.",
                           counts.time, counts.steps));
                     }
                     output.means.add(form, interval, u, next, nullptr);
                     u.swap(next);
                     counts.time = interval.end;
                     if (input.problem.exact.size() > 0)
                       output.add_nodal_errors(scheme->nodal_error(input.problem.exact));
                     output.add_steps({interval}, form, u, nullptr, counts);
                     if (output.is_due(counts.time))
                       output.write_fields(form.space(), u, counts.time, nullptr, step);
                   });
    if (counts.time < input.time.end)
      run.checkpoints.offer(Checkpoints::Moment::exact, keep_with_scheme);
    else
      run.checkpoints.write(keep_with_scheme);
  }
}
} // namespace residua
