#include "base/shared_failure.h"
#include "operator/sampler.h"
#include "output/fields.h"
#include "simulation/revision.h"
#include "simulation/run.h"
#include "simulation/solve_progress.h"
#include "solver/pseudo_time.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
constexpr double steady_time = 0.;

struct Solved
{
  SolveReport report;
  Estimate estimate;
};

Solved solve_and_estimate(const Run &run, const Newton &newton, const Operator &form,
                          const AfterPseudoStep &after_step)
{
  const Case &input = run.input;
  Timers &timers = run.timers;
  NormWeights weights;
  Estimate result;
  const auto update_estimate = [&](const Vector &u)
  {
    weights = input.adaptation.indicator.weights(form, u, steady_time);
    result =
        estimate(form, weights, u, steady_time, input.adaptation.enrichment(form.space().mesh()));
    if (!std::isfinite(result.total))
      throw SharedFailure("the estimate is not finite. Check that the source, the coefficients "
                          "and the boundary data are defined everywhere.");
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

  const SolveReport report =
      timers.measure("solve",
                     [&]
                     {
                       const Newton::AlgebraicShare stop =
                           input.adaptation.adapts() ? Newton::AlgebraicShare(share) : nullptr;
                       if (!needs_pseudo_time(input.problem))
                         return newton.solve(form, steady_time, run.state.u, stop);
                       return march_to_steady_state(
                           newton, form, steady_time,
                           interpolate(form.space(), input.initial_condition, steady_time),
                           run.state.u, stop, after_step);
                     });
  if (!report.stopped_by_indicator)
    timers.measure("estimate", [&] { update_estimate(run.state.u); });
  return {report, result};
}

void write_cycle(const Run &run, const int cycle, const Operator &form, const Solved &solved,
                 SolutionSeries &series)
{
  Record record = count_figures({static_cast<std::size_t>(cycle), 0, steady_time, 0,
                                 solved.report.newton_steps, solved.report.linear_iterations},
                                form);
  record.entries.push_back({{"estimate"}, "estimate", "estimate", solved.estimate.total});
  record.entries.push_back({{"indicators", "space"}, "", "", solved.estimate.total});
  if (solved.report.residual)
    record.entries.push_back({{"residual"}, "residual", "", *solved.report.residual});
  add_solution_figures(run.input, form, run.state.u, steady_time, record);
  record.entries.push_back({{}, "seconds", "", run.timers.total()});
  run.figures = record;
  if (run.input.output.fields)
    series.write(make_piece(form.space(), run.state.u, output_fields(run.input.problem),
                            {{"indicator", 1, false, solved.estimate.cells}}),
                 cycle);
  run.report.offer(cycle_label(cycle), form.space(), run.state.u);
  write_tables(run, form, run.state.u, steady_time);
  run.folder.add_row("statistics.csv", record);
  run.folder.tabulate(record);
}

/// As in "near (0.5, 1)".
std::string place_of_largest(const Space &space, const Estimate &estimate)
{
  const auto largest = std::max_element(estimate.cells.begin(), estimate.cells.end());
  const double own = largest != estimate.cells.end() ? *largest : -1.;
  const bool is_here = own == space.ranks().max(own);
  std::vector<double> x(space.dimension());
  if (space.ranks().count_before(is_here ? 1 : 0) == 0 && is_here)
    std::copy_n(
        space.mesh()
            .coarse->map(space.mesh().cells[largest - estimate.cells.begin()], {0.5, 0.5, 0.5})
            .x.begin(),
        x.size(), x.begin());
  space.ranks().sum(x);
  return fmt::format("near ({:.4g})", fmt::join(x, ", "));
}

/// Notices an estimate that refinement does not lower.
class Stagnation
{
public:
  void add(const Space &space, const Estimate &estimate)
  {
    cycles = estimate.total < least ? 0 : cycles + 1;
    least = std::min(least, estimate.total);
    remark = cycles < 2
                 ? ""
                 : fmt::format(
                       "The estimate has not fallen in {} cycles, and is largest {}. That passes "
                       "once a thin layer is resolved, but not at a jump in the solution or in the "
                       "boundary data: smooth the data there, or set Adaptivity/Max level.",
                       cycles, place_of_largest(space, estimate));
  }

  void keep(Ledger &ledger)
  {
    ledger.keep("stagnation/cycles", cycles);
    ledger.keep("stagnation/least", least);
  }

  int cycles = 0;
  /// Empty while the estimate falls.
  std::string remark;

private:
  double least = INFINITY;
};

void refine(const Run &run, const Operator &form, const Estimate &estimate)
{
  const Adaptation &adaptation = run.input.adaptation;
  Revision revision(adaptation, form, run.state.u, estimate, run.state.memories);
  if (revision.stuck() >= adaptation.tolerance && revision.stuck() >= 0.99 * estimate.total)
    throw LimitReached(adaptation.limits(*form.space().mesh().coarse));
  revision.refine(adaptation.tolerance);
  revision.apply(run.mesh, run.state);
}

class Cycles
{
public:
  explicit Cycles(const Run &run_)
    : run(run_)
    , adaptation(run.input.adaptation)
    , series(run.folder.path(), run.state.space->ranks())
    , progress(run.folder, run.state.space->ranks(), run.checkpoints, keeper())
    , newton(run.input.newton.watched_by(progress))
  {
  }

  void run_to_tolerance()
  {
    if (run.checkpoints.restore(keeper()) && written_estimate && meets_tolerance(*written_estimate))
      return;
    try
    {
      while (!take_cycle())
        run.checkpoints.offer(Checkpoints::Moment::exact, keeper());
    }
    catch (const Interruption &cause)
    {
      throw Interruption(fmt::format("{} in cycle {}", cause.what(), cycle));
    }
    catch (const LimitReached &)
    {
      run.checkpoints.write(keeper());
      throw;
    }
    run.checkpoints.write(keeper());
  }

private:
  Checkpoints::Keep keeper()
  {
    return [this](Ledger &ledger)
    {
      std::optional<double> solver_tolerance = run.input.newton.tolerance;
      ledger.keep("cycle", cycle);
      ledger.keep("written estimate", written_estimate);
      ledger.keep("solver tolerance", solver_tolerance);
      stagnation.keep(ledger);
      series.keep(ledger);
      if (written_estimate && solver_tolerance != run.input.newton.tolerance)
        advance();
    };
  }

  bool meets_tolerance(const double estimate) const
  {
    return !adaptation.adapts() || estimate <= adaptation.tolerance;
  }

  void advance()
  {
    ++cycle;
    written_estimate.reset();
  }

  /// Returns whether it is the last.
  bool take_cycle()
  {
    const Operator form = run.timers.measure(
        "setup", [&] { return Operator::of_method(run.input.problem, run.state.space); });
    const Solved solved = solve(form);
    if (!written_estimate)
    {
      run.timers.measure("output", [&] { write_cycle(run, cycle, form, solved, series); });
      if (cycle == 0 && solved.report.is_floating)
        run.folder.say("The boundary conditions leave a constant free; the solution has mean 0.");
      if (!solved.report.fallback.empty())
        run.folder.say(fmt::format(
            "Newton's method did not converge from its start. This solution was found {}.",
            solved.report.fallback));
      written_estimate = solved.estimate.total;
    }

    if (meets_tolerance(*written_estimate))
      return true;
    if (cycle + 1 >= adaptation.max_cycles)
      throw LimitReached(fmt::format("Max cycles = {} is reached", adaptation.max_cycles));
    stagnation.add(form.space(), solved.estimate);
    if (constexpr int patience = 5; stagnation.cycles == patience)
      run.folder.say(stagnation.remark);
    run.timers.measure("adapt", [&] { refine(run, form, solved.estimate); });
    advance();
    return false;
  }

  Solved solve(const Operator &form)
  {
    const auto after_step = [&](const unsigned steps, const double residual)
    {
      if (written_estimate)
        return;
      Record row;
      row.entries = {{{}, "cycle", "", as_count(cycle)},
                     {{}, "step", "", as_count(steps)},
                     {{}, "residual", "", residual}};
      run.folder.add_row("residuals.csv", row);
      run.checkpoints.offer(Checkpoints::Moment::inexact, keeper());
    };
    try
    {
      const SolveProgress::Scope watched(progress, cycle_label(cycle));
      return solve_and_estimate(run, newton, form, after_step);
    }
    catch (const SharedFailure &error)
    {
      if (cycle == 0 && needs_pseudo_time(run.input.problem) && run.input.output.fields)
        series.write(make_piece(form.space(), run.state.u, output_fields(run.input.problem), {}),
                     cycle);
      throw SharedFailure(fmt::format("in cycle {}, with {} unknowns: {}{}{}", cycle,
                                      form.unknowns(), error.what(),
                                      stagnation.remark.empty() ? "" : "\n", stagnation.remark));
    }
  }

  const Run &run;
  const Adaptation &adaptation;
  SolutionSeries series;
  SolveProgress progress;
  const Newton newton;
  Stagnation stagnation;
  int cycle = 0;
  /// Of the present cycle, once that is in the output. A resumed run solves it again only to learn
  /// the cells' indicators.
  std::optional<double> written_estimate;
};
} // namespace

void run_cycles(const Run &run)
{
  Cycles(run).run_to_tolerance();
}
} // namespace residua
