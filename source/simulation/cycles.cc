#include "accuracy/cycle_estimator.h"
#include "adaptation/refinement_plan.h"
#include "base/shared_failure.h"
#include "operator/sampler.h"
#include "output/fields.h"
#include "simulation/accuracy_report.h"
#include "simulation/run.h"
#include "simulation/solve_progress.h"
#include "solver/pseudo_time.h"

#include <fmt/format.h>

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
  NormWeights weights;
  Estimate estimate;
};

Solved solve_and_estimate(const Run &run, const Newton &newton, const Operator &form, Vector &state,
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
                         return newton.solve(form, steady_time, state, stop);
                       return march_to_steady_state(
                           newton, form, steady_time,
                           interpolate(form.space(), input.initial_condition, steady_time), state,
                           stop, after_step);
                     });
  if (!report.stopped_by_indicator)
    timers.measure("estimate", [&] { update_estimate(state); });
  // A solution that is symmetric about each cell has no part of every other degree.
  if (constexpr double suspicious = 1e4;
      result.total <= suspicious * round_off(form, state, weights))
    result =
        timers.measure("estimate", [&] { return estimate(form, weights, state, steady_time, 2); });
  return {report, weights, result};
}

void write_cycle(const Run &run, const int cycle, const Operator &form, const Solved &solved,
                 Accuracy accuracy, ErrorNorm &norm, SolutionSeries &series)
{
  Record record = count_figures({static_cast<std::size_t>(cycle), 0, steady_time, 0,
                                 solved.report.newton_steps, solved.report.linear_iterations},
                                form);
  record.entries.push_back({{"estimate"}, "estimate", "estimate", solved.estimate.total});
  record.entries.push_back({{"indicators", "space"}, "", "", solved.estimate.total});
  if (solved.report.residual)
    record.entries.push_back({{"residual"}, "residual", "", *solved.report.residual});
  double square = 0.;
  ErrorVisitor add_error = [&](const PointBatch<Pack> &at, const Pack *weights)
  { square += norm.squared_error(at, weights); };
  add_solution_figures(run.input, form, run.state.u, steady_time, record, &add_error);
  if (run.input.problem.exact.size() > 0)
    accuracy.true_error = add_error ? norm.of_error(form.space(), run.state.u, steady_time)
                                    : std::sqrt(form.space().ranks().sum(square));
  set_accuracy(accuracy, Regime::steady, record);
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

/// Notices an error that refinement does not lower.
class Stagnation
{
public:
  void add(const Assessment &assessment)
  {
    constexpr double some_gain = 0.95;
    const double total = assessment.shares.total;
    cycles = total < some_gain * least ? 0 : cycles + 1;
    least = cycles == 0 ? total : least;
    remark = cycles < 2
                 ? ""
                 : fmt::format(
                       "The estimate has not fallen in {} cycles, and is largest {}. That passes "
                       "once a thin layer is resolved, but not at a jump in the solution or in the "
                       "boundary data: smooth the data there, or set Adaptivity/Max level.",
                       cycles, assessment.accuracy.source);
  }

  void keep(Ledger &ledger)
  {
    ledger.keep("stagnation/cycles", cycles);
    ledger.keep("stagnation/least", least);
  }

  static constexpr int patience = 5;
  int cycles = 0;
  /// Empty while the estimate falls.
  std::string remark;

private:
  double least = INFINITY;
};

class Cycles
{
public:
  explicit Cycles(const Run &run_)
    : run(run_)
    , adaptation(run.input.adaptation)
    , series(run.folder.path(), run.state.space->ranks())
    , progress(run.folder, run.state.space->ranks(), run.checkpoints, keeper())
    , newton(run.input.newton.watched_by(progress))
    , norm(run.input.problem, *run.state.space->mesh().coarse, adaptation.indicator)
    , estimator(make_estimator())
  {
  }

  void run_to_tolerance()
  {
    if (run.checkpoints.restore(keeper()) && written_estimate && !adaptation.adapts())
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
    catch (const LimitReached &limit)
    {
      run.checkpoints.write(keeper());
      throw LimitReached(
          with_source(limit.what(), accuracy) +
          (stagnation.cycles < Stagnation::patience
               ? ""
               : ". It has stopped falling, as at a thin layer or a jump in the boundary data"));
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
      estimator->keep(ledger);
      series.keep(ledger);
      if (written_estimate && solver_tolerance != run.input.newton.tolerance)
        advance();
    };
  }

  std::unique_ptr<CycleEstimator> make_estimator()
  {
    if (!adaptation.adapts())
      return estimator_for_fixed_mesh(norm);
    const auto solve_aside = [this](const Operator &form, Vector &u, const bool closely)
    {
      const SolveProgress::Scope watched(progress, cycle_label(cycle) + ", check");
      return solve_and_estimate(run, closely ? newton : newton.roughly(), form, u,
                                [](unsigned /*steps*/, double /*residual*/) {})
          .estimate.total;
    };
    return calibrated_estimator(
        {adaptation.tolerance, norm, solve_aside, adaptation.max_unknowns, run.state.companion});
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
    const Assessment assessment =
        run.timers.measure("estimate",
                           [&] {
                             return estimator->assess(
                                 {form, run.state.u, steady_time, solved.weights, solved.estimate});
                           });
    accuracy = assessment.accuracy;
    if (written_estimate)
    {
      if (const Record::Value *known = run.figures.find({"accuracy", "true_error"}))
        accuracy.true_error = std::get<double>(*known);
      set_accuracy(accuracy, Regime::steady, run.figures);
    }
    else
    {
      run.timers.measure("output",
                         [&] { write_cycle(run, cycle, form, solved, accuracy, norm, series); });
      if (!assessment.warning.empty())
        run.folder.say("Warning: " + assessment.warning +
                       ". Set Adaptivity/Strategy = hp, or refine the mesh there.");
      if (cycle == 0 && solved.report.is_floating)
        run.folder.say("The boundary conditions leave a constant free; the solution has mean 0.");
      if (!solved.report.fallback.empty())
        run.folder.say(fmt::format(
            "Newton's method did not converge from its start. This solution was found {}.",
            solved.report.fallback));
      written_estimate = solved.estimate.total;
    }

    if (accuracy.suffices)
      return true;
    if (!assessment.obstacle.empty())
      throw LimitReached(assessment.obstacle);
    if (cycle + 1 >= adaptation.max_cycles)
      throw LimitReached(fmt::format("Max cycles = {} is reached", adaptation.max_cycles));
    stagnation.add(assessment);
    if (stagnation.cycles == Stagnation::patience)
      run.folder.say(stagnation.remark);
    run.timers.measure("adapt", [&] { refine(form, assessment); });
    advance();
    return false;
  }

  /// Cells that cannot improve are set aside, and the rest is brought to the tolerance. At shocks
  /// that would be in vain.
  void refine(const Operator &form, const Assessment &assessment)
  {
    const double target = assessment.target;
    RefinementPlan plan(adaptation, form, run.state.u, assessment.shares, run.state.memories);
    const bool is_stuck = plan.stuck() >= target;
    const bool serves_rest = !plan.has_shocks() && target > 0.;
    const double enough = !is_stuck ? 0.02 * target : serves_rest ? target : plan.stuck() / 7.;
    if (plan.reducible() <= enough)
      throw LimitReached(adaptation.limits(*form.space().mesh().coarse));
    // A layer stagnates only until it is resolved, so the rest waits while the limits are far.
    const bool nears_limit = 30. * static_cast<double>(form.unknowns()) > adaptation.max_unknowns ||
                             cycle + 15 > adaptation.max_cycles;
    if (serves_rest && (is_stuck || (nears_limit && stagnation.cycles >= Stagnation::patience)))
      plan.refine_everywhere(target);
    else
      plan.refine(target);
    plan.apply(run.mesh, run.state);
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
      return solve_and_estimate(run, newton, form, run.state.u, after_step);
    }
    catch (const RoundOffFailure &error)
    {
      if (cycle > 0)
        throw LimitReached(Accuracy::at_round_off);
      fail(form, error);
    }
    catch (const SharedFailure &error)
    {
      fail(form, error);
    }
  }

  [[noreturn]] void fail(const Operator &form, const SharedFailure &error)
  {
    if (cycle == 0 && needs_pseudo_time(run.input.problem) && run.input.output.fields)
      series.write(make_piece(form.space(), run.state.u, output_fields(run.input.problem), {}),
                   cycle);
    throw SharedFailure(fmt::format("in cycle {}, with {} unknowns: {}{}{}", cycle, form.unknowns(),
                                    error.what(), stagnation.remark.empty() ? "" : "\n",
                                    stagnation.remark));
  }

  const Run &run;
  const Adaptation &adaptation;
  SolutionSeries series;
  SolveProgress progress;
  const Newton newton;
  ErrorNorm norm;
  const std::unique_ptr<CycleEstimator> estimator;
  Accuracy accuracy;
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
