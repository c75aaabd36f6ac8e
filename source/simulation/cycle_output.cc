#include "simulation/cycle_output.h"

#include "quantities/quantities.h"
#include "shocks/limiter.h"
#include "simulation/accuracy_report.h"
#include "simulation/goal_report.h"

#include <fmt/format.h>

namespace residua
{
CycleOutput::CycleOutput(const Run &run_, ErrorNorm &norm_)
  : run(run_)
  , norm(norm_)
  , series(run.folder.path(), run.state.space->ranks())
{
}

void CycleOutput::write_figures(const int cycle, const Operator &form, const Solved &solved,
                                const Assessment &assessment)
{
  const Problem &problem = run.input.problem;
  Accuracy accuracy = assessment.accuracy;
  Record record = count_figures({static_cast<std::size_t>(cycle), 0, steady_time, 0,
                                 solved.report.newton_steps, solved.report.linear_iterations},
                                form);
  record.entries.push_back({{"estimate"}, "estimate", "estimate", solved.estimate.total});
  record.entries.push_back({{"indicators", "space"}, "", "", solved.estimate.total});
  if (solved.report.residual)
    record.entries.push_back({{"residual"}, "residual", "", *solved.report.residual});
  const std::optional<Vector> limited = limited_copy(form, run.state.u);
  const Vector &shown = limited ? *limited : run.state.u;
  double square = 0.;
  ErrorVisitor add_error = [&](const PointBatch<Pack> &at, const Pack *weights)
  { square += norm.squared_error(at, weights); };
  const bool measures_error = problem.exact.size() > 0 && problem.goals.empty();
  add_solution_figures(run.input, form, run.state.u, steady_time, record,
                       measures_error ? &add_error : nullptr, &shown);
  record_quantities(
      problem,
      measure_quantities({form, run.state.u, steady_time, {}, limited ? &shown : nullptr},
                         as_quantities(problem, accuracy.goals)),
      {}, record);
  if (measures_error)
    accuracy.true_error = add_error ? norm.of_error(form.space(), shown, steady_time)
                                    : std::sqrt(form.space().ranks().sum(square));
  set_accuracy(accuracy, Regime::steady, record);
  record.entries.push_back({{}, "seconds", "", run.timers.total()});
  run.figures = record;
  const Vector adjoints = adjoints_of(problem, run.state);
  if (run.input.output.fields)
  {
    LagrangePiece piece = piece_of(run.input, form.space(), shown, steady_time,
                                   {{"indicator", 1, false, solved.estimate.cells}});
    add_goal_fields(problem, form.space(), adjoints, assessment.shares.cells, piece);
    series.write(piece, cycle);
  }
  run.report.offer(cycle_label(cycle), form.space(), shown, adjoints);
  write_tables(run, form, run.state.u, steady_time, &shown);
  run.folder.add_row("statistics.csv", record);
  run.folder.tabulate(record);
}

void CycleOutput::write(const int cycle, const Operator &form, const Solved &solved,
                        const Assessment &assessment)
{
  run.timers.measure("output", [&] { write_figures(cycle, form, solved, assessment); });
  if (!assessment.warning.empty())
    run.folder.say("Warning: " + assessment.warning +
                   ". Set Adaptivity/Strategy = hp, or refine the mesh there.");
  if (cycle == 0 && solved.report.is_floating)
    run.folder.say("The boundary conditions leave a constant free; the solution has mean 0.");
  if (!solved.report.fallback.empty())
    run.folder.say(
        fmt::format("Newton's method did not converge from its start. This solution was found {}.",
                    solved.report.fallback));
}

void CycleOutput::restate(Accuracy &accuracy) const
{
  restate_goals(run.input.problem, accuracy.goals, run.figures);
  if (const Record::Value *known = run.figures.find({"accuracy", "true_error"});
      known != nullptr && accuracy.goals.empty())
    accuracy.true_error = std::get<double>(*known);
  set_accuracy(accuracy, Regime::steady, run.figures);
}

void CycleOutput::add_residual(const int cycle, const unsigned pseudo_steps,
                               const double residual) const
{
  Record row;
  row.entries = {{{}, "cycle", "", as_count(cycle)},
                 {{}, "step", "", as_count(pseudo_steps)},
                 {{}, "residual", "", residual}};
  run.folder.add_row("residuals.csv", row);
}

void CycleOutput::write_unsolved(const int cycle, const Operator &form)
{
  if (run.input.output.fields)
    series.write(piece_of(run.input, form.space(), run.state.u, steady_time), cycle);
}
} // namespace residua
