#include "simulation/step_output.h"

#include "output/solution_view.h"
#include "simulation/accuracy_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace residua
{
StepOutput::StepOutput(const Run &run_)
  : means(run_)
  , run(run_)
  , end(run.input.time.end)
  , series(run.folder.path(), run.state.space->ranks())
  , progress(run.folder, end)
{
}

double StepOutput::next_output() const
{
  const double interval = run.input.output.interval.value_or((1. - 1e-9) * end / 10.);
  const double time = static_cast<double>(outputs) * interval;
  return time > end - 1e-6 * std::min(interval, end) ? end : time;
}

double StepOutput::next_stop(const double time) const
{
  const double stop = std::min(end, means.next_stop(time));
  if (!run.input.output.interval)
    return stop;
  return std::min(stop, outputs == 0 ? *run.input.output.interval : next_output());
}

void StepOutput::write_fields(const Space &space, const Vector &u, const double time,
                              const StepEstimate *const estimate, const double length)
{
  pass_outputs_until(time);
  if (std::exchange(last_written, time) == time)
    return;
  run.report.offer(time_label(time), space, u);
  if (!run.input.output.fields)
    return;
  std::vector<Field> indicators;
  if (estimate != nullptr)
    indicators = {{"indicator", 1, false, estimate->space_time.cells},
                  {"indicator_space", 1, false, estimate->space.cells},
                  {"indicator_time", 1, false, estimate->time.cells}};
  for (Field &field : indicators)
  {
    field.values.resize(space.mesh().owned);
    for (double &value : field.values)
      value *= std::sqrt(length);
  }
  LagrangePiece piece = piece_of(run.input, space, u, time, indicators);
  means.add_fields_to(piece);
  series.write(piece, time);
}

void StepOutput::keep(Ledger &ledger, const double time)
{
  series.keep(ledger);
  means.keep(ledger, time);
  ledger.keep("output/last written", last_written);
  ledger.keep("output/squared indicators", squares);
  ledger.keep("output/work", work);
  ledger.keep("output/outflow", outflow);
  ledger.keep("output/gained", gained);
  ledger.keep("output/nodal errors", nodal_errors);
  ledger.keep("output/squared error", squared_error);
  ledger.keep("output/greatest viscous share", greatest_viscous_share);
  if (!ledger.restores())
    return;
  // End time and Interval may have changed.
  pass_outputs_until(time);
  progress.start_at(time);
}

void StepOutput::discard()
{
  series.discard();
  run.folder.discard("statistics.csv");
  run.report.drop_pictures();
}

void StepOutput::pass_outputs_until(const double time)
{
  while (is_due(time) && next_output() < end)
    ++outputs;
}

void StepOutput::add_outflow(std::vector<double> amounts)
{
  run.state.space->ranks().sum(amounts);
  outflow.resize(amounts.size());
  add_multiple(outflow.data(), 1., amounts.data(), amounts.size());
}

void StepOutput::take_stock(const Operator &form, const Vector &u)
{
  if (run.input.problem.balances)
    stock = form.stored_totals(u);
}

void StepOutput::add_nodal_errors(const std::vector<double> &errors)
{
  nodal_errors.resize(std::max(nodal_errors.size(), errors.size()));
  for (std::size_t c = 0; c < errors.size(); ++c)
    nodal_errors[c] = std::max(nodal_errors[c], errors[c]);
}

void StepOutput::add_error_in_norm(const NormWeights &weights, const double length)
{
  const std::vector<std::string> &names = run.input.problem.variables.names;
  const Record::Value *value = run.figures.find({"errors", names[0], "L2"});
  if (names.size() > 1 || value == nullptr)
    return;
  const Communicator &ranks = run.state.space->ranks();
  double square = 0.;
  for (const auto &[factors, error] :
       {std::pair(&weights.delta, value),
        std::pair(&weights.eps, run.figures.find({"errors", names[0], "H1"}))})
  {
    const double largest =
        ranks.max(factors->empty() ? 0. : *std::max_element(factors->begin(), factors->end()));
    const bool varies =
        ranks.any(std::any_of(factors->begin(), factors->end(),
                              [&](const double factor) { return factor < (1. - 1e-9) * largest; }));
    square += varies ? NAN : largest * std::pow(std::get<double>(*error), 2);
  }
  squared_error += length * square;
  if (std::isfinite(squared_error))
    run.figures.set({"errors", names[0], "X"}, std::sqrt(squared_error), "");
}

void StepOutput::add_steps(const std::vector<Interval> &steps, const Operator &form,
                           const Vector &u, const StepEstimate *const estimate,
                           const Counts &counts, const std::optional<Accuracy> &accuracy)
{
  Record record = count_figures(counts, form);
  record.entries.push_back({{}, "step_size", "", 0.});
  for (std::size_t i = 0; i < steps.size(); ++i)
  {
    record.replace("step", as_count(counts.steps + i + 1 - steps.size()));
    record.replace("time", steps[i].end);
    record.replace("step_size", steps[i].length());
    if (i + 1 < steps.size())
      run.folder.add_row("statistics.csv", record);
  }

  const double length = counts.time - steps[0].start;
  work += length * static_cast<double>(form.unknowns());
  record.entries.push_back({{"mean_dofs"}, "", "", work / counts.time});
  if (estimate != nullptr)
  {
    squares[0] += length * std::pow(estimate->space.total, 2);
    squares[1] += length * std::pow(estimate->time.total, 2);
    squares[2] += length * std::pow(estimate->space_time.total, 2);
    record.entries.push_back({{"estimate"}, "estimate", "estimate", std::sqrt(squares[2])});
    record.set({"indicators", "space"}, std::sqrt(squares[0]), "");
    record.set({"indicators", "time"}, std::sqrt(squares[1]), "");
    record.set({"indicators", "space_time"}, std::sqrt(squares[2]), "");
  }
  for (std::size_t c = 0; c < outflow.size(); ++c)
    record.set({"outflow", run.input.problem.components[c]}, outflow[c], "");
  const std::vector<double> before = stock;
  take_stock(form, u);
  gained.resize(stock.size());
  for (std::size_t c = 0; c < before.size(); ++c)
    record.set({"stored", run.input.problem.components[c]}, gained[c] += stock[c] - before[c], "");
  add_solution_figures(run.input, form, u, counts.time, record);
  means.record(record);
  greatest_viscous_share = std::max(greatest_viscous_share, form.dissipation().viscous_share);
  if (run.input.problem.capturing)
    record.entries.push_back(
        {{"shock_capturing", "greatest_share"}, "", "", greatest_viscous_share});
  for (std::size_t c = 0; c < nodal_errors.size(); ++c)
    record.set({"errors", run.input.problem.variables.names[c], "nodal"}, nodal_errors[c],
               c == 0 ? "nodal error" : "");
  if (accuracy)
    set_accuracy(*accuracy, Regime::unsteady, record);
  record.entries.push_back({{}, "seconds", "", run.timers.total()});
  run.folder.add_row("statistics.csv", record);
  run.figures = std::move(record);
  if (is_due(counts.time))
    write_tables(run, form, u, counts.time);
  progress.report(counts.time, counts.steps, steps.back().length(), form.unknowns());
}

void StepOutput::tell_of_shock_capturing() const
{
  if (greatest_viscous_share > 0.)
    run.folder.say(fmt::format("Shock capturing gave viscosity to up to {:.3g} % of the cells.",
                               100. * greatest_viscous_share));
}

void StepOutput::add_effort(const std::size_t rejected_steps, const Effort &effort) const
{
  run.figures.entries.push_back({{"rejected_steps"}, "", "", as_count(rejected_steps)});
  run.figures.entries.push_back(
      {{"all_linear_iterations"}, "", "", as_count(effort.all_linear_iterations)});
}

void StepOutput::add_errors_within(const Stepper &stepper, const Operator &form, const Vector &u,
                                   const Interval step, const unsigned degree) const
{
  std::vector<double> even(10);
  for (std::size_t i = 0; i < even.size(); ++i)
    even[i] = static_cast<double>(i) / static_cast<double>(even.size() - 1);
  std::vector<double> radau = right_radau_rule(degree + 1).points;
  radau.pop_back();

  const Problem &problem = run.input.problem;
  const auto add_largest =
      [&](const std::string &name, const std::string &heading, const std::vector<double> &fractions)
  {
    std::vector<double> largest(problem.components.size());
    for (const double s : fractions)
    {
      Record found;
      const Vector state = stepper.within(u, s).value();
      for (const auto &postprocessor : run.input.output.postprocessors)
        postprocessor->evaluate(SolutionView(form, state, step.at(s)), found);
      for (std::size_t c = 0; c < largest.size(); ++c)
        if (const Record::Value *error = found.find({"errors", problem.variables.names[c], "L2"}))
          largest[c] = std::max(largest[c], std::get<double>(*error));
    }
    for (std::size_t c = 0; c < largest.size(); ++c)
      run.figures.set({"errors", problem.variables.names[c], name}, largest[c],
                      c == 0 ? heading : "");
  };
  if (run.figures.find({"errors", problem.variables.names[0], "L2"}) == nullptr)
    return;
  add_largest("L2_step", "over step", even);
  if (!radau.empty())
  {
    add_largest("L2_radau", "at Radau", radau);
    add_largest("L2_last_radau", "", {radau.back()});
  }
}
} // namespace residua
