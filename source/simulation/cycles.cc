#include "adaptation/cycle_adaptation.h"
#include "adaptation/grading.h"
#include "base/shared_failure.h"
#include "goals/consistency.h"
#include "goals/goal_estimator.h"
#include "simulation/accuracy_report.h"
#include "simulation/cycle_output.h"
#include "simulation/solve_progress.h"
#include "solver/multigrid.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>

namespace residua
{
namespace
{
/// The keys and values of the goals' sections.
std::vector<std::string> goal_settings(const Case &input)
{
  std::vector<std::string> settings;
  for (const unsigned goal : input.problem.goals)
    for (const ParameterFile::Value &value : input.file.values())
      if (boost::starts_with(value.key, "Quantity " + input.problem.quantities[goal].name + "/"))
        settings.insert(settings.end(), {value.key, value.text});
  return settings;
}

/// The cycles of a steady run: solve, estimate, write, and refine until the claim suffices.
class Cycles
{
public:
  explicit Cycles(const Run &run_)
    : run(run_)
    , adaptation(run.input.adaptation)
    , tolerance(adaptation.tolerance.times(run.resolution.tolerance_factor))
    , progress(run.folder, run.state.space->ranks(), run.checkpoints, keeper())
    , newton(make_newton())
    , norm(run.input.problem, *run.state.space->mesh().coarse, adaptation.norm)
    , output(run, norm)
    , adapter(adaptation, run.mesh, run.state)
    , estimator(make_estimator())
  {
  }

  void run_to_tolerance()
  {
    const bool is_resumed = run.checkpoints.restore(keeper());
    try
    {
      if (is_resumed && grade_mesh() && written_estimate)
        advance();
      if (written_estimate && !adaptation.adapts())
        return;
      while (!take_cycle())
        run.checkpoints.offer(Checkpoints::Moment::exact, keeper());
    }
    catch (const Interruption &cause)
    {
      throw Interruption(fmt::format("{} in cycle {}", cause.what(), cycle));
    }
    catch (const LimitReached &limit)
    {
      conclude();
      throw LimitReached(
          with_source(limit.what(), accuracy) +
          (!adapter.stagnates()
               ? ""
               : ". It has stopped falling, as at a thin layer or a jump in the boundary data"));
    }
    conclude();
  }

private:
  void conclude()
  {
    const Case &input = run.input;
    if (input.sensitivities.exist() && goals->enriched() != nullptr)
      for (const std::string &warning : run.timers.measure(
               "estimate", [&] { return input.sensitivities.record(input, *goals, run.figures); }))
        run.folder.say("Warning: " + warning);
    run.checkpoints.write(keeper());
  }

  /// Returns whether it is the last.
  bool take_cycle()
  {
    if (adaptation.adapts() && !written_estimate)
      run.timers.measure("adapt", [&] { grade_mesh(); });
    Operator form = run.timers.measure(
        "setup", [&] { return Operator::of_method(run.input.problem, run.state.space); });
    const Solved solved = solve(form);
    const Indicated indicated = {form,           run.state.u,     steady_time,
                                 solved.weights, solved.estimate, solved.report.noise};
    if (goals != nullptr && cycle == 0 && !written_estimate)
      if (const std::string cause = adjoint_inconsistency(form, run.state.u); !cause.empty())
        run.folder.say("The goals will converge more slowly than they could: " + cause + ".");
    const Assessment assessment = run.timers.measure("estimate", [&] { return assess(indicated); });
    accuracy = assessment.accuracy;
    if (written_estimate)
      output.restate(accuracy);
    else
      output.write(cycle, form, solved, assessment);
    written_estimate = written_estimate.value_or(solved.estimate.total);

    if (accuracy.suffices)
      return true;
    if (!assessment.obstacle.empty())
      throw LimitReached(assessment.obstacle);
    adaptation.check_cycles(cycle + 1);
    // At a point source the shares stall until the cells are within the norm's fading.
    if (adapter.see(assessment) && solved.weights.fadings.empty())
      run.folder.say(adapter.remark());
    run.timers.measure("adapt", [&] { adapter.refine(cycle, indicated, assessment); });
    advance();
    return false;
  }

  /// Returns whether any cell was below its least level.
  bool grade_mesh()
  {
    bool has_split = false;
    while (split_too_coarse_cells(adaptation, nullptr, steady_time, run.mesh, run.state))
      has_split = true;
    return has_split;
  }

  Solved solve(Operator &form)
  {
    const auto after_step = [&](const unsigned steps, const double residual)
    {
      if (written_estimate)
        return;
      output.add_residual(cycle, steps, residual);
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

  Assessment assess(const Indicated &solution)
  {
    if (goals == nullptr)
      return estimator->assess(solution);
    try
    {
      const SolveProgress::Scope watched(progress, cycle_label(cycle) + ", adjoint");
      return estimator->assess(solution);
    }
    catch (const SharedFailure &error)
    {
      throw SharedFailure(fmt::format("in cycle {}, with {} unknowns: {}", cycle,
                                      solution.form.unknowns(), error.what()));
    }
  }

  [[noreturn]] void fail(const Operator &form, const SharedFailure &error)
  {
    if (cycle == 0 && needs_pseudo_time(run.input.problem))
      output.write_unsolved(cycle, form);
    const bool lacks_start = cycle == 0 && !run.input.problem.has_constant_jacobian() &&
                             run.input.initial_condition.is_zero();
    const std::string remark = lacks_start
                                   ? "The solve started from 0. Set Equation/Initial condition to "
                                     "a guess, such as the ambient temperature."
                                   : adapter.remark();
    throw SharedFailure(fmt::format("in cycle {}, with {} unknowns: {}{}{}", cycle, form.unknowns(),
                                    error.what(), remark.empty() ? "" : "\n", remark));
  }

  Checkpoints::Keep keeper()
  {
    return [this](Ledger &ledger)
    {
      std::optional<double> solver_tolerance = run.input.newton.tolerance;
      ledger.keep("cycle", cycle);
      ledger.keep("written estimate", written_estimate);
      ledger.keep("solver tolerance", solver_tolerance);
      output.keep(ledger);
      const bool has_other_goals = !keep_goals(ledger);
      if (written_estimate && (has_other_goals || solver_tolerance != run.input.newton.tolerance))
        advance();
    };
  }

  /// What the cycles have learnt holds only for the same goals. Returns whether they are.
  bool keep_goals(Ledger &ledger)
  {
    const std::vector<std::string> own = goal_settings(run.input);
    std::vector<std::string> stored = ledger.restores() ? std::vector<std::string>() : own;
    ledger.keep("goals/settings", stored);
    if (stored != own)
    {
      run.state.companion.clear();
      return false;
    }
    if (goals != nullptr)
      ledger.keep("goals/degrees of adjoints", run.state.companion_degrees);
    adapter.keep(ledger);
    estimator->keep(ledger);
    return true;
  }

  /// With goals, each mesh sees solves in two or three degrees.
  Newton make_newton()
  {
    Newton own = run.input.newton.watched_by(progress);
    own.linear.vertex_levels = run.input.problem.goals.empty() ? nullptr : &vertex_levels;
    return own;
  }

  std::unique_ptr<CycleEstimator> make_estimator()
  {
    if (!run.input.problem.goals.empty())
    {
      auto own = std::make_unique<GoalEstimator>(
          run.input.problem,
          GoalSettings{adaptation.adapts() ? std::optional(tolerance) : std::nullopt, newton.linear,
                       run.input.sensitivities.exist(), run.state.companion,
                       run.state.companion_degrees});
      goals = own.get();
      return own;
    }
    if (!adaptation.adapts())
      return estimator_for_fixed_mesh(norm);
    const auto solve_aside = [this](Operator &form, Vector &u, const bool closely)
    {
      const SolveProgress::Scope watched(progress, cycle_label(cycle) + ", check");
      return solve_and_estimate(run, closely ? newton : newton.roughly(), form, u,
                                [](unsigned /*steps*/, double /*residual*/) {})
          .estimate.total;
    };
    return calibrated_estimator(
        {tolerance, norm, solve_aside, adaptation.max_unknowns, run.state.companion});
  }

  void advance()
  {
    ++cycle;
    written_estimate.reset();
  }

  const Run &run;
  const Adaptation &adaptation;
  const Tolerance tolerance;

  SolveProgress progress;
  VertexLevelCache vertex_levels;
  const Newton newton;
  ErrorNorm norm;
  CycleOutput output;
  CycleAdaptation adapter;
  /// The estimator, if there are goals.
  const GoalEstimator *goals = nullptr;
  const std::unique_ptr<CycleEstimator> estimator;
  Accuracy accuracy;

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
