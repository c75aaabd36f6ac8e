#include "simulation/time_means.h"

#include "quantities/quantities.h"

namespace residua
{
TimeMeans::TimeMeans(const Run &run_)
  : run(run_)
  , problem(run.input.problem)
  , from(0.)
  , durations(problem.quantities.size())
  , integrals(durations)
{
}

double TimeMeans::next_stop(const double time) const
{
  return time < from ? from : HUGE_VAL;
}

double TimeMeans::latest_end(const double time) const
{
  constexpr double least_samples = 200.;
  return problem.quantities.empty() ? HUGE_VAL
         : time < from              ? from
                                    : time + (run.input.time.end - from) / least_samples;
}

void TimeMeans::add_sample(const Snapshot &solution, const double weight)
{
  last = measure_quantities(solution);
  for (std::size_t i = 0; i < last.size(); ++i)
  {
    durations[i] += weight;
    integrals[i] += weight * last[i].value;
  }
}

void TimeMeans::add(const Operator &form, const Interval stride, const Vector &start,
                    const Vector &u, const Stepper *const stepper)
{
  if (problem.quantities.empty())
    return;
  const double length = stride.end - std::max(stride.start, from);
  const auto storing = [&](const double s)
  { return stepper != nullptr && needs_storing(form) ? stepper->storing(u, s) : Vector(); };
  const auto *const galerkin = std::get_if<GalerkinMethod>(&run.input.time.method);
  const LineRule rule = galerkin != nullptr ? galerkin->rule : LineRule{{0., 1.}, {0.5, 0.5}};
  double last_weight = 0.;
  for (std::size_t k = 0; length > 0. && k < rule.points.size(); ++k)
    if (const double s = rule.points[k]; s > 1. - 1e-12)
      last_weight += length * rule.weights[k];
    else
      add_sample({form, galerkin != nullptr ? stepper->within(start, s).value() : start,
                  stride.at(s), storing(s)},
                 length * rule.weights[k]);
  add_sample({form, u, stride.at(1.), storing(1.)}, last_weight);
}

void TimeMeans::record(Record &figures) const
{
  std::vector<double> means;
  for (std::size_t i = 0; i < integrals.size(); ++i)
    means.push_back(integrals[i] / durations[i]);
  record_quantities(problem, last, means, figures);
}

/// A resumed run may have other quantities, and begins anew with those.
void TimeMeans::keep(Ledger &ledger)
{
  for (std::size_t i = 0; i < integrals.size(); ++i)
  {
    const std::string name = "means/" + problem.quantities[i].name;
    ledger.keep(name + "/duration", durations[i]);
    ledger.keep(name + "/integral", integrals[i]);
  }
}
} // namespace residua
