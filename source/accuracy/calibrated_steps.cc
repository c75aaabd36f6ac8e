#include "accuracy/companion.h"
#include "accuracy/error_shares.h"
#include "accuracy/geometry_error.h"
#include "accuracy/growth.h"
#include "accuracy/step_estimator.h"
#include "base/ledger.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
/// The error of a stride is the distance d from the companion. With r the ratio of their
/// indicators, the companion's own error adds d^2 r^2 / (1 - r^2), as in a steady run.
class CalibratedSteps : public StepEstimator
{
public:
  explicit CalibratedSteps(const StepSettings &settings_)
    : StepEstimator(settings_)
    , galerkin(std::get_if<GalerkinMethod>(&settings.method))
  {
  }

  /// No step's error need be far below what earlier ones have grown to, or what the geometry makes.
  double aim() const override
  {
    return sees_shocks ? allowed()
                       : std::max({settings.attempt.tightening * allowed(),
                                   1e-3 * std::sqrt(squared_error), negligible_beside_geometry()});
  }

  /// Errors may add up, so an indicator that has been too large so far is believed ever less only
  /// as the run goes on.
  double target() const override
  {
    if (sees_shocks)
      return allowed();
    double constant = Accuracy::safety;
    if (squared_shares > 0. && squared_error > 0.)
    {
      const double in_space = std::max(squared_error - squared_jumps, 0.25 * squared_error);
      const double so_far = Accuracy::safety * std::sqrt(in_space / squared_shares);
      constant = std::clamp(
          std::max(so_far, std::min(so_far * std::sqrt(settings.end_time / time), constant)), 0.02,
          8.);
    }
    return aim() / (1.15 * constant);
  }

  int enrichment() const override { return is_symmetric ? 2 : 1; }

  void leave_form() override { companion.reset(); }

  Estimate shares(const Stride &stride, const double slack) override
  {
    Estimate residual = StepEstimator::shares(stride, slack);
    jump = 0.;
    found.reset();
    if (sees_shocks)
      return residual;
    const Interval step = stride.steps.back();
    found.emplace(Indicated{stride.form, stride.reached, step.at(1.), stride.weights, residual},
                  1. / step.length());
    jump = error_of_jump(stride);
    return found->cells(2. * slack * target() / std::sqrt(settings.end_time));
  }

  double room_in_time(const double slack) const override
  {
    const double beside_growth = StepEstimator::room_in_time(slack);
    if (jump == 0.)
      return beside_growth;
    const double even = 0.22 * slack * aim() / std::sqrt(settings.end_time);
    // The mesh is to be refined first, or cannot be.
    const double excess = found->total * std::sqrt(settings.end_time) / (slack * target());
    return std::min(beside_growth, even * std::max(1., excess) / jump);
  }

  void accept(const Stride &stride, const double stuck) override
  {
    StepEstimator::accept(stride, stuck);
    const double length = stride.whole().length();
    if (off_shape.empty() && norms.error_of_geometry())
      off_shape = farthest_from_shape(*stride.form.space().mesh().coarse);
    if (has_met_shocks)
    {
      companion.reset();
      settings.companion.clear();
      settings.companion_degrees = 0;
      return;
    }
    const double square = std::max(squared_error_of(stride), std::pow(found->trusted, 2));
    const double added = galerkin != nullptr ? length * square : of_errors.add(square, length);
    squared_error += added;
    squared_briefest += length < 1e-13 * time ? added : 0.;
    squared_shares += length * std::pow(found->total, 2);
    squared_jumps += length * jump * jump;
    squared_stuck += length * stuck * stuck;
    squared_irreducible += length * std::pow(found->irreducible, 2);
    constexpr double damping_growth = 2.;
    has_overstepped = has_overstepped || growth > damping_growth || skips;
    is_confirmed = is_confirmed && !found->is_blind && !has_overstepped;
    time = stride.whole().end;
    if (Accuracy::safety * std::sqrt(squared_error) <= allowed())
      time_within = time;
    if (const double own = length * std::pow(found->total, 2); own > largest || found->is_blind)
    {
      largest = found->is_blind ? INFINITY : own;
      source = fmt::format("at t = {:.4g} {}", time, found->largest());
    }
  }

  Accuracy accuracy() const override
  {
    Accuracy result = StepEstimator::accuracy();
    if (has_met_shocks)
      return result;
    result.error = std::max(Accuracy::safety * std::sqrt(squared_error), result.size.round_off) +
                   std::sqrt(squared_irreducible) + result.of_geometry.value_or(0.);
    result.error = std::hypot(result.error, std::sqrt(squared_inherited));
    result.basis = is_confirmed && squared_inherited == 0. ? Accuracy::Basis::checked
                                                           : Accuracy::Basis::unconfirmed;
    result.suffices = is_confirmed && result.error <= settings.tolerance.allowed(result.size);
    result.source = is_limited_by_geometry(result, settings.tolerance.allowed(result.size))
                        ? off_shape
                        : source;
    return result;
  }

  std::optional<double> time_of_excess() const override
  {
    const bool is_lost = !has_met_shocks && std::sqrt(squared_error) > 0.1 * norms.size().variation;
    return is_lost ? std::optional(time_within) : std::nullopt;
  }

  std::optional<Attempt> attempt_after_loss() const override
  {
    const Attempt &last = settings.attempt;
    if (last.repeats >= std::min(settings.most_repeats, 2))
      return std::nullopt;
    return Attempt{last.repeats + 1, 0.03 * last.tightening, last.variation, std::nullopt};
  }

  Verdict verdict(const std::string &limits) const override
  {
    const Accuracy reached = accuracy();
    if (reached.suffices)
      return {};
    const double goal = settings.tolerance.allowed(reached.size);
    const Attempt &last = settings.attempt;
    const bool has_gained = reached.error < 0.7 * last.error.value_or(INFINITY);
    if (has_other_aim && settings.most_repeats > 0)
      return {"", Attempt{0, last.tightening, reached.size.variation, std::nullopt}};
    if (has_overstepped)
      return {"the time step is so long that it damps what should grow, or passes over a narrow "
              "feature in the state. Take Time/Scheme = dg with Step = auto"};
    if (!is_confirmed)
      return {largest == INFINITY ? limits
                                  : "the second solution that checks the error has failed. If a "
                                    "term jumps with the state, smooth it"};
    if (is_limited_by_geometry(reached, goal))
      return {limit_of_geometry};
    if (reached.size.round_off >= goal)
      return {Accuracy::at_round_off};
    if (Accuracy::safety * std::sqrt(squared_briefest) > 0.7 * goal)
      return {"round-off in t permits no shorter steps"};
    if (squared_irreducible >= goal * goal)
      return {Accuracy::too_singular};
    if (reached.error * std::sqrt(squared_stuck) > 0.7 * goal * std::sqrt(squared_shares))
      return {limits};
    if (!settings.chooses_steps &&
        (Accuracy::safety * std::sqrt(squared_jumps) > goal || !has_gained))
      return {"the time step is too long. Shorten Time/Step or Max step, or take Scheme = dg with "
              "Step = auto"};
    // What has grown is erratic, so a repeat aims well below. But a relative tolerance may only
    // have been taken of too large a guess.
    const double tightening = last.tightening * std::min(0.3 * allowed() / reached.error, 1.);
    if (constexpr double affordable = 1e-4;
        tightening < affordable || (!has_gained && last.repeats > 1))
      return {"earlier errors have grown too much for finer cells and steps to help"};
    if (last.repeats == settings.most_repeats)
      return {
          fmt::format("earlier errors have grown, and Max repeats = {} is reached", last.repeats)};
    return {"", Attempt{last.repeats + 1, tightening, reached.size.variation, reached.error}};
  }

  std::string warning(const Stride & /*stride*/) const override { return ""; }

  void keep(Ledger &ledger, const Operator &form) override
  {
    StepEstimator::keep(ledger, form);
    ledger.keep("estimator/time", time);
    // A run on a fixed mesh has left no more than its indicator.
    if (ledger.restores() && time == 0.)
    {
      squared_inherited = squared_estimate;
      settings.companion.clear();
      settings.companion_degrees = 0;
    }
    ledger.keep("estimator/squared inherited", squared_inherited);
    ledger.keep("estimator/squared error", squared_error);
    ledger.keep("estimator/squared shares", squared_shares);
    ledger.keep("estimator/squared jumps", squared_jumps);
    ledger.keep("estimator/squared stuck", squared_stuck);
    ledger.keep("estimator/squared irreducible", squared_irreducible);
    ledger.keep("estimator/squared briefest", squared_briefest);
    ledger.keep("estimator/time within", time_within);
    const std::vector<double> aims = {settings.tolerance.absolute, settings.tolerance.relative,
                                      settings.end_time};
    std::vector<double> stored = aims;
    ledger.keep("estimator/aims", stored);
    ledger.keep("estimator/has other aim", has_other_aim);
    has_other_aim = has_other_aim || stored != aims;
    ledger.keep("estimator/ratio", ratio);
    ledger.keep("estimator/strides", strides);
    ledger.keep("estimator/is symmetric", is_symmetric);
    ledger.keep("estimator/is confirmed", is_confirmed);
    ledger.keep("estimator/has overstepped", has_overstepped);
    ledger.keep("estimator/largest", largest);
    ledger.keep("estimator/source", source);
    ledger.keep("estimator/off shape", off_shape);
    of_errors.keep(ledger, "estimator/last squared error");
    bool is_on_this_mesh = companion.has_value();
    ledger.keep("estimator/has stepper", is_on_this_mesh);
    if (is_on_this_mesh && !companion)
      companion.emplace(form, settings.companion_degrees, settings.method, settings.newton,
                        settings.companion);
    if (companion)
      companion->keep(ledger);
  }

private:
  /// The distance of a step's polynomial from the continuous one that it stands for (Makridakis and
  /// Nochetto, 2006).
  double error_of_jump(const Stride &stride) const
  {
    if (galerkin == nullptr || galerkin->continuous)
      return 0.;
    const Vector first = stride.stepper.within(stride.start, 0.).value();
    Vector change = first;
    combine(1., change, -1., stride.start);
    const double q = galerkin->degree;
    return std::sqrt((q + 1.) / ((2. * q + 1.) * (2. * q + 3.))) *
           settings.norm.of(stride.form, stride.reached, change, stride.steps[0].at(0.));
  }

  void bring_companion_to(const Stride &stride)
  {
    if (companion)
      return;
    const double start = stride.whole().start;
    const int degrees = Companion::degrees_above(stride.form);
    companion.emplace(stride.form, degrees, settings.method, settings.newton, settings.companion);
    if (start == 0.)
    {
      const std::optional<double> lost = companion->start(settings.initial_condition);
      squared_error += std::pow(lost.value_or(0.), 2);
      if (!lost)
      {
        is_confirmed = false;
        largest = INFINITY;
        source = "in the initial condition, which may hide more than has been found";
      }
    }
    else if (settings.companion_degrees == 0)
      companion->take(stride.start, 0, start);
    else
      companion->take(settings.companion, settings.companion_degrees, start);
    settings.companion_degrees = degrees;
  }

  /// Per time.
  double squared_error_of(const Stride &stride)
  {
    const double even = aim() / std::sqrt(settings.end_time);
    const double own = found->total + jump;
    // What its solver leaves would grow just as the errors that it is to show.
    const double noise_share =
        feeds_itself(stride.form, stride.weights, 0.1 / settings.end_time) ? 1e-4 : 0.06;
    try
    {
      bring_companion_to(stride);
      const double square =
          companion->follow(stride, settings.norm, settings.schedule,
                            noise_share * std::max(std::min(own, even), 1e-3 * even));
      const double eta = stride.estimate.space.total;
      if (constexpr std::size_t strides_between_looks = 10; strides++ % strides_between_looks == 0)
      {
        const double richer = companion->estimate(stride.weights);
        ratio = richer < 0.95 * eta ? richer / eta : 0.95;
        // On cells about which the solution is symmetric, one degree more finds nothing.
        is_symmetric = is_symmetric || (richer > 10. * eta &&
                                        richer > 0.1 * target() / std::sqrt(settings.end_time));
      }
      // Only the error in space shrinks by that ratio, and eta is seldom below a third of it.
      return square + std::min(square, 9. * eta * eta) * ratio * ratio / (1. - ratio * ratio);
    }
    catch (const SharedFailure &)
    {
      is_confirmed = false;
      companion.reset();
      settings.companion.clear();
      settings.companion_degrees = 0;
      return own * own;
    }
  }

  const GalerkinMethod *galerkin;
  std::optional<Companion> companion;
  /// Of the stride that was tried last.
  std::optional<ErrorShares> found;
  double jump = 0.;

  // Over the run up to `time`.
  double time = 0.;
  double squared_error = 0.;
  double squared_shares = 0.;
  double squared_jumps = 0.;
  double squared_stuck = 0.;
  double squared_irreducible = 0.;
  /// The part of the error in steps that round-off keeps from being shorter.
  double squared_briefest = 0.;
  /// The last at which the error was within the tolerance.
  double time_within = 0.;
  /// Of the part of the run before `time` was counted.
  double squared_inherited = 0.;
  StrideIntegral of_errors;
  /// The largest part of a stride, and where that was.
  double largest = 0.;
  std::string source;
  std::string off_shape;

  /// r, as it was measured last.
  double ratio = 0.;
  std::size_t strides = 0;
  bool is_symmetric = false;
  bool is_confirmed = true;
  bool has_overstepped = false;
  /// Whether the run began under another tolerance or end time.
  bool has_other_aim = false;
};
} // namespace

std::unique_ptr<StepEstimator> calibrated_estimator(const StepSettings &settings)
{
  return std::make_unique<CalibratedSteps>(settings);
}
} // namespace residua
