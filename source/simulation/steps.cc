#include "adaptation/pace.h"
#include "adaptation/refinement_plan.h"
#include "base/shared_failure.h"
#include "operator/diffusivities.h"
#include "shocks/limiter.h"
#include "shocks/shock_sensor.h"
#include "simulation/accuracy_report.h"
#include "simulation/solve_progress.h"
#include "simulation/step_output.h"
#include "solver/projection.h"
#include "time/step_control.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
// Shares of a step's tolerance. Refining before it is exceeded saves most repeated steps.
constexpr double refine_from = 0.7;
constexpr double refine_to = 0.6;
constexpr double coarsen_to = 0.3;

/// The steps of an unsteady run, in strides: each is estimated at its end, and then stands or is
/// repeated. An implicit step is a stride of its own; explicit ones cost too little for that.
class Steps
{
public:
  Steps(const Run &run_, const Attempt &attempt)
    : run(run_)
    , input(run.input)
    , adaptation(input.adaptation)
    , state(run.state)
    , end(input.time.end)
    , galerkin(std::get_if<GalerkinMethod>(&input.time.method))
    , chooses_by_error(galerkin != nullptr && !run.resolution.step)
    , control(run.resolution.step,
              input.time.max_step.value_or(end / (galerkin != nullptr ? 20. : 100.)),
              galerkin != nullptr ? end / 1000. : end)
    , output(run)
    , progress(run.folder, state.space->ranks(), run.checkpoints, keeper())
    , newton(input.newton.watched_by(progress))
    // A step that the user has fixed is cut only where it would miss much.
    , schedule(input.problem, *state.space->mesh().coarse,
               run.resolution.step && !adaptation.adapts() ? 0.1 : 1e-6)
    , error_norm(input.problem, *state.space->mesh().coarse, adaptation.indicator)
    , estimator(make_estimator(attempt))
  {
  }

  std::optional<Attempt> run_to_end()
  {
    try
    {
      if (!run.checkpoints.restore(keeper()))
      {
        run.timers.measure("setup", [&] { take_mesh(); });
        if (adaptation.adapts() || chooses_by_error)
          run.timers.measure("estimate", [&] { estimator->look_ahead(*form, state.u); });
        if (adaptation.adapts())
          run.timers.measure("adapt", [&] { fit_mesh_to_initial_condition(); });
        else if (state.space->ranks().any(!initial.blind_cells.empty()))
          warn_of("the mesh misses some of the initial condition", 0.);
      }
      while (counts.time < end)
      {
        take_stride();
        if (counts.time < end)
          offer_checkpoint();
      }
      if (!steps.empty())
        run.checkpoints.write(keeper());
    }
    catch (const Interruption &cause)
    {
      write_last_good_state();
      report_accuracy(false);
      throw Interruption(fmt::format("{} at t = {:.6g}", cause.what(), counts.time));
    }
    catch (const LimitReached &limit)
    {
      if (counts.steps > 0)
        run.checkpoints.write(keeper());
      write_last_good_state();
      throw LimitReached(fmt::format("at t = {:.6g}, {}", counts.time,
                                     with_source(limit.what(), report_accuracy(false))));
    }
    catch (const SharedFailure &error)
    {
      write_last_good_state();
      report_accuracy(false);
      if (const std::optional<double> since = estimator->time_of_excess();
          since && *since < 0.9 * counts.time)
      {
        if (const std::optional<Attempt> next = estimator->attempt_after_loss())
          return start_anew("The errors have grown until the steps failed", *next);
        throw LimitReached(fmt::format("the errors have been above it since t = {:.4g}, and have "
                                       "grown until the steps failed at t = {:.4g}",
                                       *since, counts.time));
      }
      throw SharedFailure(fmt::format("at t = {:.6g}, in step {}: {}", counts.time,
                                      counts.steps + 1, error.what()));
    }
    output.tell_of_shock_capturing();
    const Accuracy accuracy = report_accuracy(true);
    if (accuracy.basis == Accuracy::Basis::shocks && was_stuck)
      run.folder.say("At shocks the estimate does not fall with refinement, so Max level has set "
                     "the resolution.");
    const Verdict verdict = estimator->verdict(adaptation.limits(*state.space->mesh().coarse));
    if (!verdict.obstacle.empty())
      throw LimitReached(with_source("End time is reached, but " + verdict.obstacle, accuracy));
    if (!verdict.next)
      return std::nullopt;
    return start_anew(
        fmt::format("The errors have added up to {:.2g}, which is above the tolerance",
                    accuracy.error),
        *verdict.next);
  }

private:
  Attempt start_anew(const std::string &reason, const Attempt &next)
  {
    run.folder.say(reason + ". The run starts anew, with finer cells and steps.");
    output.discard();
    return next;
  }

  std::unique_ptr<StepEstimator> make_estimator(const Attempt &attempt)
  {
    const StepSettings settings = {adaptation.tolerance,
                                   error_norm,
                                   schedule,
                                   input.time.method,
                                   input.newton,
                                   input.initial_condition,
                                   end,
                                   chooses_by_error,
                                   adaptation.max_repeats,
                                   attempt,
                                   state.companion,
                                   state.companion_degrees};
    return adaptation.adapts() ? calibrated_estimator(settings)
                               : std::make_unique<StepEstimator>(settings);
  }

  Accuracy report_accuracy(const bool is_complete)
  {
    Accuracy accuracy = estimator->accuracy();
    accuracy.suffices = accuracy.suffices && is_complete;
    if (counts.steps > 0)
      set_accuracy(accuracy, Regime::unsteady, run.figures);
    return accuracy;
  }

  Checkpoints::Keep keeper()
  {
    return [this](Ledger &ledger)
    {
      if (ledger.restores())
        run.timers.measure("setup", [&] { renew_stepper(); });
      counts.keep(ledger);
      control.keep(ledger);
      pace.keep(ledger);
      stepper->keep(ledger);
      estimator->keep(ledger, *form);
      output.keep(ledger, counts.time);
      ledger.keep("rejected steps", rejected);
      ledger.keep("strides on mesh", strides_on_mesh);
      ledger.keep("was stuck", was_stuck);
      ledger.keep("has warned", has_warned);
      ledger.keep("last space rate", last_space_rate);
      ledger.keep("effort/stages", effort.stages);
      ledger.keep("effort/newton steps", effort.newton_steps);
      ledger.keep("effort/linear iterations", effort.all_linear_iterations);
    };
  }

  /// A solve that stops above round-off depends on the Jacobians and the preconditioner that
  /// earlier steps have left. A checkpoint lacks those, so every run drops them now and then.
  void offer_checkpoint()
  {
    constexpr std::size_t steps_between_renewals = 64;
    const bool has_history =
        galerkin != nullptr && (adaptation.adapts() || chooses_by_error || input.newton.tolerance ||
                                input.problem.capturing);
    if (has_history && stepper_age >= steps_between_renewals)
      run.timers.measure("setup", [&] { renew_stepper(); });
    run.checkpoints.offer(has_history && stepper_age > 0 ? Checkpoints::Moment::inexact
                                                         : Checkpoints::Moment::exact,
                          keeper());
  }

  void renew_stepper()
  {
    stepper_age = 0;
    stepper.reset();
    estimator->leave_form();
    diffusivities.reset();
    indicator.reset();
    weights.reset();
    estimate = {};
    form.reset();
    form.emplace(Operator::of_method(input.problem, state.space));
    if (Diffusivities::may_degenerate(input.problem))
      diffusivities.emplace(*form);
    stepper = make_stepper(input.time.method, *form, newton, effort);
  }

  void take_mesh()
  {
    renew_stepper();
    if (counts.steps == 0)
    {
      initial = initial_state(*form, input.initial_condition);
      state.u = std::move(initial.u);
    }
    else
      conform(*form, counts.time, state.u);
    if (input.problem.capturing && !Limiter(*form).limit(state.u))
      throw SharedFailure(bad_state(*form, state.u).what());
    if (input.problem.capturing && counts.steps == 0)
      ShockSensor(*form).sense(state.u, 0.);
  }

  void change_mesh(RefinementPlan &plan)
  {
    plan.apply(run.mesh, state);
    ++counts.cycle;
    run.timers.measure("setup", [&] { take_mesh(); });
  }

  /// What cannot be refined makes it pointless to resolve the rest far better.
  double attainable(const RefinementPlan &plan, const double tolerance) const
  {
    return std::max(tolerance, adaptation.limit_share * plan.stuck());
  }

  /// The residual cannot see data that the projection has lost.
  void fit_mesh_to_initial_condition()
  {
    for (int cycle = 1; cycle < adaptation.max_cycles; ++cycle)
    {
      const double wanted = 0.1 * estimator->target_of_start(*form, state.u);
      for (const unsigned cell : initial.blind_cells)
        initial.squared_errors[cell] += 4. * wanted * wanted;
      const Estimate lost = Estimate::from_squares(state.space->ranks(), initial.squared_errors);
      RefinementPlan plan(adaptation, *form, state.u, lost, state.memories);
      const double tolerance = attainable(plan, wanted);
      if (plan.reducible() <= tolerance)
        return;
      plan.refine(tolerance);
      change_mesh(plan);
    }
  }

  void take_stride()
  {
    for (int solves = 1;;)
    {
      run.timers.measure("solve", [&] { march(); });
      run.timers.measure("estimate", [&] { update_estimate(); });
      const Interval last = steps.back();
      const double even = std::max(tolerance_rate(), estimator->aim() / std::sqrt(end));
      const double allowed =
          input.time.error_share *
          std::max(estimate.space.total, adaptation.adapts() ? slack() * even : even);
      if (chooses_by_error &&
          !control.judge(last,
                         std::min(allowed / estimate.time.total, estimator->room_in_time(slack())),
                         galerkin->degree + (galerkin->continuous ? 2 : 1)))
      {
        ++rejected;
        continue;
      }
      if (!adaptation.adapts())
        return accept(0.);
      if (run.timers.measure("adapt", [&] { return accept_or_refine(solves++); }))
        return pace.succeed();
      rejected += steps.size();
      pace.fail();
    }
  }

  /// The share of the tolerance that a step may use, per root of its length.
  double tolerance_rate() const { return estimator->target() / std::sqrt(end); }

  /// Rough data make steps as short as the mesh is fine, with no end to either unless a very short
  /// step may use the share of a longer one. The first steps may take three tenths of
  /// the tolerance's square in all, and later ones add little.
  double slack() const
  {
    const double count = static_cast<double>(counts.steps) + 10.;
    const double least =
        std::max(0.05 * (counts.time + 0.2 * end) / count, 3. * end / (count * count));
    return std::sqrt(galerkin != nullptr ? std::max(1., least / steps.back().length()) : 1.);
  }

  Stride stride() const { return {*form, *stepper, steps, state.u, reached, estimate, *weights}; }

  /// Returns whether the stride stands.
  bool accept_or_refine(const int solves)
  {
    constexpr std::size_t strides_between_coarsenings = 4;
    const bool may_coarsen = ++strides_on_mesh >= strides_between_coarsenings;
    const double permitted = slack() * tolerance_rate();
    if (shares.total <= refine_from * permitted && !may_coarsen)
    {
      accept(0.);
      return true;
    }
    strides_on_mesh = 0;
    const Estimate found = shares;
    const Vector u = reached;
    RefinementPlan plan(adaptation, *form, u, found, state.memories);
    const double tolerance = attainable(plan, permitted);
    was_stuck = was_stuck || plan.stuck() > refine_to * permitted;
    const bool is_near_limit = plan.reducible() > refine_from * tolerance;
    if (is_near_limit)
      plan.refine(refine_to * tolerance);
    const bool refines = plan.surround_shocks(pace.margin, tolerance) || is_near_limit;
    if (plan.reducible() > tolerance)
    {
      if (solves == adaptation.max_cycles)
        throw LimitReached(fmt::format("Max cycles = {} is reached", adaptation.max_cycles));
      change_mesh(plan);
      return false;
    }

    accept(plan.stuck());
    constexpr double worth_a_new_mesh = 0.05;
    if (counts.time < end &&
        (plan.coarsen(*weights, coarsen_to * tolerance) > worth_a_new_mesh || refines))
      change_mesh(plan);
    return true;
  }

  std::size_t stride_length() const
  {
    if (galerkin != nullptr || counts.steps == 0)
      return 1;
    return adaptation.adapts() ? pace.stride : Pace::longest_stride;
  }

  /// Takes the steps of one stride from the state, which stays as it is, to `reached`.
  void march()
  {
    const SolveProgress::Scope watched(progress, fmt::format("step {}", counts.steps + 1));
    steps.clear();
    outflow.clear();
    double stable = stepper->stable_step(state.u, counts.time);
    while (steps.empty() || (steps.size() < stride_length() && !output.is_due(steps.back().end)))
    {
      const Vector &u = steps.empty() ? state.u : reached;
      const Interval step = schedule.visible_part(
          control.next(steps.empty() ? counts.time : steps.back().end, output.next_stop(), stable));
      try
      {
        if (step.length() > (1. + 1e-5) * stable)
          stepper->check_stability(u, step, stable);
        stepper->advance(u, step, algebraic_excess(), previous);
        const double next_stable = stepper->stable_step(previous, step.end);
        if (!run.resolution.step && next_stable < 0.6 * step.length())
          throw StepFailure(
              "the stable step falls without end. Check whether the solution blows up here.");
        stable = next_stable;
      }
      catch (const StepFailure &failure)
      {
        ++rejected;
        if (control.shorten(step, stable))
          continue;
        keep_steps_so_far();
        throw SharedFailure(
            fmt::format("even with a step of {:.3g}, {}", step.length(), failure.what()));
      }
      catch (const SharedFailure &)
      {
        keep_steps_so_far();
        throw;
      }
      control.relax();
      reached.swap(previous);
      steps.push_back(step);
      outflow.resize(stepper->outflow().size());
      add_multiple(outflow.data(), 1., stepper->outflow().data(), outflow.size());
    }
  }

  /// Before a failure.
  void keep_steps_so_far()
  {
    if (!steps.empty())
      advance_state();
  }

  const NormWeights &norm_weights()
  {
    if (std::exchange(is_outdated, false) || !weights)
      weights = adaptation.indicator.weights(*form, state.u, counts.time);
    return *weights;
  }

  /// Where the tolerance drives the run, it also says how well the equations must be solved.
  Stepper::Excess algebraic_excess()
  {
    if (!adaptation.adapts() && !chooses_by_error)
      return nullptr;
    return [this](const Vector &residual)
    {
      // Where the indicator is far above the error, so would its share be.
      const double trust = std::min(1., estimator->aim() / estimator->target());
      return algebraic_estimate_in_step(*form, norm_weights(), residual) /
             (input.newton.algebraic_share * trust * std::max(tolerance_rate(), last_space_rate));
    };
  }

  void update_estimate()
  {
    if (!indicator || indicator->enrichment() < estimator->enrichment())
      indicator.emplace(
          *form, end,
          std::max(adaptation.enrichment(state.space->mesh()), estimator->enrichment()));
    stepper->residual(steps.size() == 1 ? state.u : previous, reached, residual);
    if (chooses_by_error)
      stepper->add_missed_data(residual);
    estimate = indicator->estimate(residual, norm_weights());
    last_space_rate = estimate.space.total;
    if (!std::isfinite(estimate.space_time.total))
      throw SharedFailure("the estimate is not finite. Check that the source, the coefficients "
                          "and the boundary data are defined everywhere.");
    shares = estimator->shares(stride(), slack());
  }

  void advance_state()
  {
    state.u.swap(reached);
    counts.steps += steps.size();
    stepper_age += steps.size();
    counts.time = steps.back().end;
    counts.stages = effort.stages;
    counts.newton_steps = effort.newton_steps;
    counts.linear_iterations = effort.linear_iterations;
    output.add_outflow(outflow);
    if (const auto &continuity = form->continuity();
        continuity && continuity->settings.lumps_mass && input.problem.exact.size() > 0)
    {
      Vector errors = continuity->nodal_values(state.u, counts.time);
      combine(1., errors, -1., continuity->values_of(input.problem.exact, counts.time));
      output.add_nodal_errors(continuity->nodal_norms(errors));
    }
    output.add_steps(steps, *form, state.u, &estimate, counts, estimator->accuracy());
    if (galerkin != nullptr)
      output.add_error_in_norm(*weights, steps.back().length());
    run.figures.entries.push_back({{"rejected_steps"}, "", "", as_count(rejected)});
    run.figures.entries.push_back(
        {{"all_linear_iterations"}, "", "", as_count(effort.all_linear_iterations)});
  }

  /// Between the outputs, a front may undershoot a little and recover.
  void check_diffusivities() const
  {
    constexpr double passing_share = 0.5;
    const double time = steps.back().end;
    diffusivities->demand_not_negative(
        reached, time, output.is_due(time) ? Diffusivities::round_off : passing_share);
  }

  /// `stuck` of the shares lies in cells that cannot be refined.
  void accept(const double stuck)
  {
    run.timers.measure("estimate",
                       [&]
                       {
                         if (diffusivities)
                           check_diffusivities();
                         estimator->accept(stride(), stuck);
                         if (!has_warned && output.is_due(steps.back().end))
                           warn_of(estimator->warning(stride()), steps.back().end);
                       });
    run.timers.measure(
        "output",
        [&]
        {
          const double length = steps.back().length();
          if (counts.steps == 0)
            output.write_fields(*state.space, state.u, 0., &estimate, length);
          advance_state();
          if (output.is_due(counts.time))
            output.write_fields(*state.space, state.u, counts.time, &estimate, length);
          if (counts.time == end && galerkin != nullptr && !galerkin->continuous)
            output.add_errors_within(*stepper, *form, reached, steps.back(), galerkin->degree);
        });
    is_outdated = !input.problem.has_constant_jacobian();
    constexpr std::size_t many_steps = 2000;
    if (counts.steps == many_steps && chooses_by_error && galerkin->continuous)
      run.folder.say("This scheme does not damp what is stiff or rough, which keeps its steps "
                     "short. Time/Scheme = dg may need far fewer.");
  }

  void warn_of(const std::string &warning, const double time)
  {
    has_warned = !warning.empty();
    if (has_warned)
      run.folder.say(fmt::format(
          "Warning: at t = {:.4g}, {}. Set Adaptivity/Strategy = hp, or refine the mesh there.",
          time, warning));
  }

  void write_last_good_state()
  {
    if (std::isfinite(norm(state.space->ranks(), state.u)))
    {
      const StepEstimate none;
      output.write_fields(*state.space, state.u, counts.time, &none, 0.);
    }
  }

  const Run &run;
  const Case &input;
  const Adaptation &adaptation;
  State &state;
  const double end;
  /// Null for an explicit scheme.
  const GalerkinMethod *const galerkin;
  const bool chooses_by_error;
  StepControl control;
  StepOutput output;
  SolveProgress progress;
  const Newton newton;
  DataSchedule schedule;
  ErrorNorm error_norm;
  Counts counts;
  Effort effort;
  std::size_t rejected = 0;
  std::size_t strides_on_mesh = 0;
  Pace pace;
  bool was_stuck = false;
  bool has_warned = false;
  /// eta_S of the last try, per root of its length.
  double last_space_rate = 0.;

  // These belong to the present mesh.
  std::optional<Operator> form;
  std::unique_ptr<Stepper> stepper;
  std::optional<Diffusivities> diffusivities;
  std::size_t stepper_age = 0;
  std::optional<StepIndicator> indicator;
  std::optional<NormWeights> weights;
  /// Whether the weights are of an earlier state.
  bool is_outdated = false;
  Projection initial;

  // These belong to the present stride.
  std::vector<Interval> steps;
  std::vector<double> outflow;
  Vector reached;
  /// The state before its last step, if that was not its first.
  Vector previous;
  StepResidual residual;
  StepEstimate estimate;
  Estimate shares;

  /// It refers to the form.
  const std::unique_ptr<StepEstimator> estimator;
};
} // namespace

std::optional<Attempt> run_steps(const Run &run, const Attempt &attempt)
{
  return Steps(run, attempt).run_to_end();
}
} // namespace residua
