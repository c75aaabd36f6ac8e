#include "simulation/time_means.h"

#include "quantities/quantities.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
std::string settings_under(const std::string &start, const ParameterFile &file)
{
  std::string text;
  for (const ParameterFile::Value &value : file.values())
    if (value.key.rfind(start, 0) == 0)
      text += value.text + "|";
  return text;
}
} // namespace

TimeMeans::TimeMeans(const Run &run_)
  : run(run_)
  , problem(run.input.problem)
  , from(run.input.output.average_from.value_or(0.))
  , means(problem.quantities.size())
{
  if (run.input.output.average_from && run.input.output.fields)
    fields.emplace(problem, run.state);
}

double TimeMeans::next_stop(const double time) const
{
  return time < from ? from : HUGE_VAL;
}

double TimeMeans::latest_end(const double time) const
{
  constexpr double least_samples = 200.;
  return !has_work()   ? HUGE_VAL
         : time < from ? from
                       : time + (run.input.time.end - from) / least_samples;
}

void TimeMeans::add_sample(const Snapshot &solution, const double weight)
{
  last = measure_quantities(solution);
  if (weight == 0.)
    return;
  for (std::size_t i = 0; i < last.size(); ++i)
  {
    means[i].duration += weight;
    means[i].value += weight / means[i].duration * (last[i].value - means[i].value);
  }
  duration_of_fields += weight;
  if (fields)
    fields->blend(solution, weight / duration_of_fields);
}

void TimeMeans::add(const Operator &form, const Interval stride, const Vector &start,
                    const Vector &u, const Stepper *const stepper)
{
  if (!has_work())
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
  std::vector<double> values(means.size());
  for (std::size_t i = 0; i < means.size(); ++i)
    values[i] = means[i].duration > 0. ? means[i].value : NAN;
  record_quantities(problem, last, values, figures);
}

void TimeMeans::add_fields_to(LagrangePiece &piece) const
{
  if (fields)
    fields->add_to(piece);
}

void TimeMeans::keep(Ledger &ledger, const double time)
{
  std::optional<double> stored_from = has_work() ? std::optional(from) : std::nullopt;
  ledger.keep("means/from", stored_from);
  if (has_work() && from < time && stored_from && *stored_from != from)
    throw InputError(
        Parameters(run.input.root).subsection("Output").location("Average from"),
        fmt::format("the checkpoint has averaged from t = {}. Keep that, or begin at its "
                    "t = {} or later.",
                    *stored_from, time));
  // Whether what the keys define has been averaged so far.
  const auto goes_on = [&](const std::string &keys, const std::string &what)
  {
    const std::string own = settings_under(keys, run.input.file);
    std::string stored = ledger.restores() ? "none" : own;
    ledger.keep("means/" + keys, stored);
    if (stored != own && from < time)
      run.folder.say(fmt::format(
          "Warning: the checkpoint has no mean of {}, so that is averaged from t = {:.6g}.", what,
          time));
    return stored == own && from < time;
  };
  for (std::size_t i = 0; i < means.size(); ++i)
    if (const std::string &name = problem.quantities[i].name;
        goes_on("Quantity " + name + "/", "'" + name + "'"))
    {
      ledger.keep("means/duration of " + name, means[i].duration);
      ledger.keep("means/value of " + name, means[i].value);
    }
  if (fields && goes_on("Output/Extra fields", "these fields"))
    ledger.keep("means/fields' duration", duration_of_fields);
  else
  {
    run.state.means.clear();
    run.state.mean_rows = 0;
  }
}
} // namespace residua
