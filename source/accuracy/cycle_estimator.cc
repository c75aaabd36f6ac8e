#include "accuracy/cycle_estimator.h"

#include "accuracy/geometry_error.h"
#include "accuracy/growth.h"
#include "base/ledger.h"
#include "base/shared_failure.h"
#include "space/transfer.h"

namespace residua
{
namespace
{
/// With the indicator for the error.
Accuracy unchecked(ErrorNorm &norm, const Indicated &solution, const Accuracy::Basis basis)
{
  const auto &[form, u, time, weights, estimate, noise] = solution;
  const ErrorNorm::Spread spread = norm.spread_of(form, u, time);
  Accuracy accuracy = {estimate.total,
                       {spread.variation, spread.whole(),
                        std::max(round_off(form, u, weights), noise * spread.whole())},
                       basis};
  accuracy.of_geometry = spread.error_of_geometry;
  return accuracy;
}

class FixedMesh : public CycleEstimator
{
public:
  explicit FixedMesh(ErrorNorm &norm_)
    : norm(norm_)
  {
  }

  Assessment assess(const Indicated &solution) override
  {
    const bool has_shocks = solution.form.dissipation().has_shocks;
    Assessment result = {
        unchecked(norm, solution,
                  has_shocks ? Accuracy::Basis::shocks : Accuracy::Basis::fixed_mesh),
        solution.estimate};
    result.accuracy.suffices = true;
    if (!has_shocks)
      result.warning = ErrorShares(solution, 0.).warning(result.accuracy.size.variation);
    return result;
  }

private:
  ErrorNorm &norm;
};

/// The error is taken for a constant times the shares' total D. For an earlier solution u_j,
///   constant = |u - u_j| / sqrt(D_j^2 - D^2),
/// as the errors of nested spaces are about orthogonal. That is measured whenever D has halved.
class Calibrated : public CycleEstimator
{
public:
  explicit Calibrated(CycleSettings settings_)
    : settings(std::move(settings_))
  {
  }

  Assessment assess(const Indicated &solution) override
  {
    Assessment result = {unchecked(settings.norm, solution, Accuracy::Basis::unconfirmed),
                         solution.estimate};
    Accuracy &accuracy = result.accuracy;
    const double allowed = result.target = settings.tolerance.allowed(accuracy.size);
    const ErrorShares shares(solution, 0.);
    accuracy.source = shares.largest();
    if (solution.form.dissipation().has_shocks)
    {
      accuracy.basis = Accuracy::Basis::shocks;
      accuracy.suffices = accuracy.error <= allowed;
      return result;
    }

    calibrate(solution, shares.total);
    const bool is_round_off = shares.total <= accuracy.size.round_off;
    bool is_checked = constant || is_round_off;
    double error = std::max(constant.value_or(1.) * shares.total, shares.trusted);
    if (!is_round_off && Accuracy::safety * error <= allowed && needs_second_look(solution))
      if (const std::optional<double> found = look_in_higher_degree(solution, allowed))
      {
        error = std::max(constant ? error : shares.trusted, *found);
        is_checked = true;
      }
    error = std::max(Accuracy::safety * error, accuracy.size.round_off);
    accuracy.error = error + shares.irreducible + accuracy.of_geometry.value_or(0.);
    if (is_checked && !shares.is_blind)
      accuracy.basis = Accuracy::Basis::checked;
    accuracy.suffices = accuracy.basis == Accuracy::Basis::checked && accuracy.error <= allowed;

    result.shares = shares.cells(shares.total > 0. ? shares.total : 1.);
    result.target = error > allowed ? shares.total * allowed / error : 0.5 * shares.total;
    if (is_round_off && !shares.is_blind && allowed > 0.)
      result.obstacle = Accuracy::at_round_off;
    if (shares.irreducible >= allowed && error < 0.5 * shares.irreducible)
      result.obstacle = Accuracy::too_singular;
    if (is_checked && is_limited_by_geometry(accuracy, allowed) &&
        (is_round_off || error < 0.25 * accuracy.of_geometry.value_or(0.)))
    {
      result.obstacle = limit_of_geometry;
      accuracy.source = farthest_from_shape(*solution.form.space().mesh().coarse);
    }
    return result;
  }

  void keep(Ledger &ledger) override
  {
    ledger.keep("calibration/total of companion", earlier_total);
    ledger.keep("calibration/residual's share of companion", earlier_of_residual);
    ledger.keep("calibration/constant", constant);
    ledger.keep("calibration/companion had risen", earlier_had_risen);
    ledger.keep("calibration/is doubtful", is_doubtful);
  }

private:
  void calibrate(const Indicated &solution, const double total)
  {
    // The constant knows nothing of what a rising total has found, nor of a residual that other
    // errors have hidden so far.
    const double of_residual = total > 0. ? std::pow(solution.estimate.total / total, 2) : 1.;
    const bool has_risen = earlier_total && total > 1.05 * *earlier_total;
    const bool has_emerged = earlier_total >= 2. * total && of_residual > earlier_of_residual + 0.3;
    if (has_risen || has_emerged)
      constant.reset();
    else if (earlier_total > 0.)
    {
      Vector change = solution.u;
      combine(1., change, -1., settings.companion);
      const double ratio = std::min(total / *earlier_total, 0.5);
      const double measured = settings.norm.of(solution.form, solution.u, change, solution.time) /
                              (*earlier_total * std::sqrt(1. - ratio * ratio));
      // Until the total has halved, that is a lower bound.
      if (total > 0.5 * *earlier_total)
      {
        if (constant)
          constant = std::max(*constant, measured);
        return;
      }
      constant = measured;
      is_doubtful = ratio < 1. / 16. || earlier_had_risen;
    }
    earlier_had_risen = has_risen;
    settings.companion = solution.u;
    earlier_total = total;
    earlier_of_residual = of_residual;
  }

  /// The cycles say little before they have settled, and of a mode that is near resonance. On a
  /// small mesh the look costs little.
  bool needs_second_look(const Indicated &solution) const
  {
    constexpr std::size_t small = 2000;
    return !constant || is_doubtful || may_amplify(solution.form, solution.weights) ||
           solution.form.unknowns() < small || (*constant < 0.5 && has_thin_cells(solution));
  }

  /// A small constant may then come from an indicator that falls while the solution stays wrong.
  static bool has_thin_cells(const Indicated &solution)
  {
    const NormWeights &weights = solution.weights;
    const Space &space = solution.form.space();
    bool is_thin = false;
    for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
      is_thin = is_thin || weights.length[cell] > 20. * weights.thickness[cell];
    return solution.form.problem().traits.viscous && space.ranks().any(is_thin);
  }

  /// The error by the same formula, from a solution of degree p + 1. Empty if that tells nothing.
  std::optional<double> look_in_higher_degree(const Indicated &solution, const double allowed) const
  {
    const std::shared_ptr<const Space> space = raised(solution.form.space(), 1);
    if (static_cast<double>(space->global_unknowns()) > 4. * settings.most_unknowns)
      return std::nullopt;
    try
    {
      Operator richer = Operator::of_method(solution.form.problem(), space);
      Vector u;
      DegreeTransfer<double>::interpolate(solution.form.space(), solution.u, *space, u);
      Vector change = u;
      const double estimate =
          settings.solve(richer, change, may_amplify(solution.form, solution.weights));
      combine(1., change, -1., u);
      const double size = settings.norm.of(richer, u, change, solution.time);
      const double ratio = estimate / solution.estimate.total;
      // Symmetry has hidden the error from the indicator.
      if (ratio > 2.)
        return std::max(size, estimate);
      // At a singularity, one degree gains little; and nothing if all that is left is noise.
      if (const double worst = 100. * size; ratio > 0.7 && !constant)
        return 10. * worst < allowed ? std::optional(worst) : std::nullopt;
      return (ratio > 0.5 && !constant ? 2. : 1.) * size /
             std::sqrt(1. - std::min(ratio * ratio, 0.9));
    }
    catch (const SharedFailure &)
    {
      return std::nullopt;
    }
  }

  CycleSettings settings;
  /// D_j, of the companion.
  std::optional<double> earlier_total;
  /// The share of its square that was the residual's.
  double earlier_of_residual = 1.;
  bool earlier_had_risen = false;
  std::optional<double> constant;
  /// Whether the constant was measured over a sudden fall, or over the decay of a rise. It then
  /// belongs to a few cells, and not to those that are left.
  bool is_doubtful = false;
};
} // namespace

std::unique_ptr<CycleEstimator> estimator_for_fixed_mesh(ErrorNorm &norm)
{
  return std::make_unique<FixedMesh>(norm);
}

std::unique_ptr<CycleEstimator> calibrated_estimator(const CycleSettings &settings)
{
  return std::make_unique<Calibrated>(settings);
}
} // namespace residua
