#include "goals/goal_estimator.h"

#include "accuracy/geometry_error.h"
#include "base/ledger.h"
#include "base/shared_failure.h"
#include "goals/tail.h"
#include "quantities/integrals.h"
#include "space/components.h"
#include "space/transfer.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
double excess_of(const Accuracy &accuracy, const double allowed)
{
  return accuracy.error / std::max(allowed, 1e-300);
}
} // namespace

GoalEstimator::GoalEstimator(const Problem &problem_, const GoalSettings &settings_)
  : problem(problem_)
  , settings(settings_)
  , histories(problem.goals.size())
{
}

std::vector<GoalEstimator::Look> GoalEstimator::look(const Indicated &solution,
                                                     const UnseenData &data,
                                                     const std::vector<double> &uncorrected,
                                                     const std::vector<Look> &first)
{
  const int degrees = first.empty() ? 1 : 2;
  const Space &space = solution.form.space();
  const unsigned m = space.components();
  const std::shared_ptr<const Space> carried = raised(space, 1);
  Enrichment enrichment = {degrees,
                           settings.serves_sensitivities && (degrees == 2 || !settings.tolerance)};
  for (unsigned i = 0; settings.companion_degrees > 0 && i < histories.size(); ++i)
    enrichment.guesses.push_back(components_of(*carried, settings.companion, i * m, m));
  before_last = settings.serves_sensitivities && !first.empty() ? std::move(last) : nullptr;
  last.reset();
  try
  {
    last = std::make_unique<EnrichedSolution>(solution, settings.linear, enrichment);
  }
  catch (const SharedFailure &failure)
  {
    throw SharedFailure(fmt::format("for the goals' errors, the equations are solved in higher "
                                    "degrees. There, {}",
                                    failure.what()));
  }

  const std::vector<double> values = last->corrected_values();
  const DualWeighting weighting(solution, data, *last);
  std::vector<Look> looks;
  std::vector<Vector> adjoints(values.size());
  std::vector<const Vector *> parts;
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const double change = values[i] - uncorrected[i];
    looks.push_back(
        {values[i], change,
         weighting.shares(i, values[i], change, first.empty() ? nullptr : &first[i].shares)});
    if (!std::isfinite(looks[i].value + looks[i].shares.total))
      throw SharedFailure(fmt::format("the goal '{}' is not finite. Check that its Value is "
                                      "defined everywhere.",
                                      problem.quantities[problem.goals[i]].name));
    DegreeTransfer<double>::interpolate(last->form.space(), last->adjoint(last->goals[i]), *carried,
                                        adjoints[i]);
    parts.push_back(&adjoints[i]);
  }
  settings.companion = join_components(*carried, parts);
  settings.companion_degrees = 1;
  return looks;
}

GoalEstimator::Claim GoalEstimator::claim_of(const std::size_t goal, const Look &first,
                                             const Look *const closer, const Space &space) const
{
  const Look &seen = closer != nullptr ? *closer : first;
  const GoalShares &shares = seen.shares;
  const bool is_round_off = shares.total <= shares.round_off;
  const std::optional<double> constant = histories[goal].constant(seen.value, first.shares.total);

  // Without a history, all that is known is how much the second degree has added to the first.
  double factor = Accuracy::safety;
  bool is_checked = is_round_off && closer != nullptr;
  if (constant && !is_round_off)
  {
    // Values that move by more than D are those of a singularity, of which either look sees little.
    const double total = std::max(first.shares.total, *constant > 1. ? shares.total : 0.);
    factor = std::max(1., Accuracy::safety * *constant * total / shares.total);
    is_checked = closer != nullptr;
  }
  else if (closer != nullptr && !is_round_off)
  {
    constexpr double at_singularity = 30.;
    double added = 0.;
    for (std::size_t cell = 0; cell < shares.cells.size(); ++cell)
      added += std::abs(shares.cells[cell] - first.shares.cells[cell]);
    added = std::max(space.ranks().sum(added), std::abs(closer->value - first.value));
    factor = std::max(factor, at_singularity * added / shares.total);
    is_checked = true;
  }

  // Steps that do not come from cancelling cells, and go one way, are those of a singularity.
  const double step = seen.value - first.value;
  double tail = std::abs(step);
  if (step * first.change > 0. && std::abs(first.change) > 0.3 * first.shares.total &&
      !is_round_off)
    tail = std::max(tail, std::abs(tail_of(first.change, step, space.degree_range()[0] + 2, 1.05)));

  Claim claim;
  claim.reducible = std::max({factor * shares.total, shares.round_off, Accuracy::safety * tail});
  Accuracy &accuracy = claim.accuracy;
  accuracy.error = claim.reducible + shares.irreducible + shares.of_geometry.value_or(0.);
  accuracy.size = {std::abs(seen.value), std::abs(seen.value)};
  accuracy.of_geometry = shares.of_geometry;
  if (!settings.tolerance)
  {
    accuracy.basis = Accuracy::Basis::fixed_mesh;
    accuracy.suffices = true;
    claim.allowed = std::abs(seen.value);
    return claim;
  }
  claim.allowed = settings.tolerance->allowed_of_goal(seen.value);
  if (settings.tolerance->relative > 0. && std::abs(seen.value) <= shares.round_off)
    claim.allowed = std::max(claim.allowed, is_round_off ? claim.reducible : shares.round_off);
  accuracy.source = shares.largest;
  if (is_checked && !shares.is_blind)
    accuracy.basis = Accuracy::Basis::checked;
  accuracy.suffices = accuracy.basis == Accuracy::Basis::checked && accuracy.error <= claim.allowed;
  if (!accuracy.suffices)
    claim.obstacle = obstacle_to(goal, seen, claim, space);
  return claim;
}

std::string GoalEstimator::obstacle_to(const std::size_t goal, const Look &seen, Claim &claim,
                                       const Space &space) const
{
  const GoalShares &shares = seen.shares;
  Accuracy &accuracy = claim.accuracy;
  const Tolerance &tolerance = settings.tolerance.value();
  const bool is_round_off = shares.total <= shares.round_off;
  // A goal may be small and not 0, so the run goes on while cycles are cheap.
  constexpr std::size_t few_unknowns = 10'000;
  if (tolerance.absolute == 0. && tolerance.relative > 0. && !is_round_off &&
      space.global_unknowns() > few_unknowns && histories[goal].is_zero(seen.value, shares.total))
  {
    accuracy.source.clear();
    return fmt::format("'{}' is 0 within its error, so no share of it can be reached. Set "
                       "Adaptivity/Tolerance too, which is absolute",
                       problem.quantities[problem.goals[goal]].name);
  }
  if (is_limited_by_geometry(accuracy, claim.allowed) &&
      (is_round_off || claim.reducible < 0.25 * shares.of_geometry.value_or(0.)))
  {
    accuracy.source = farthest_from_shape(*space.mesh().coarse);
    return limit_of_geometry;
  }
  if (shares.irreducible >= claim.allowed && claim.reducible < 0.5 * shares.irreducible)
    return Accuracy::too_singular;
  return is_round_off && accuracy.basis == Accuracy::Basis::checked && claim.allowed > 0.
             ? Accuracy::at_round_off
             : "";
}

/// Each goal counts by its own tolerance, in the units of the first.
void GoalEstimator::share_out(const std::vector<Look> &looks, const std::vector<Claim> &claims,
                              const Communicator &ranks, Assessment &assessment)
{
  const auto scale_of = [&](const std::size_t i)
  {
    const double tolerated = claims[i].allowed > 0. ? claims[i].allowed : std::abs(looks[i].value);
    return std::max({tolerated, looks[i].shares.round_off, 1e-4 * looks[i].shares.total, 1e-100});
  };
  std::vector<double> squares(looks[0].shares.cells.size());
  std::vector<DirectionalParts> directions(looks[0].shares.directions.size());
  double fall = 1.;
  for (std::size_t i = 0; i < looks.size(); ++i)
  {
    add_multiple(squares.data(), scale_of(0) / scale_of(i), looks[i].shares.cells.data(),
                 squares.size());
    for (std::size_t cell = 0; cell < directions.size(); ++cell)
      add_parts(directions[cell], looks[i].shares.directions[cell], scale_of(0) / scale_of(i));
    if (const Claim &claim = claims[i]; !claim.accuracy.suffices)
    {
      const double room = claim.allowed - (claim.accuracy.error - claim.reducible);
      fall = std::min(fall, claim.accuracy.error <= claim.allowed
                                ? 0.5
                                : std::max(room, 0.2 * claim.allowed) / claim.reducible);
    }
  }
  assessment.shares = Estimate::from_squares(ranks, std::move(squares), std::move(directions));
  assessment.target = std::sqrt(fall) * assessment.shares.total;
}

/// A cell that is symmetric about its middle has no part of every other degree. So no run ends
/// before it has looked two degrees higher.
Assessment GoalEstimator::assess(const Indicated &solution)
{
  const Space &space = solution.form.space();
  const std::vector<double> uncorrected = sum_up_goals({solution.form, solution.u});
  const UnseenData data = find_unseen_data(solution.form, solution.u, 0., solution.weights);
  const std::vector<Look> first = look(solution, data, uncorrected, {});
  std::vector<Claim> claims;
  bool may_end = settings.tolerance.has_value();
  bool is_round_off = false;
  for (std::size_t i = 0; i < first.size(); ++i)
  {
    const Claim &claim = claims.emplace_back(claim_of(i, first[i], nullptr, space));
    const GoalShares &shares = first[i].shares;
    is_round_off = is_round_off || (shares.total <= shares.round_off && !shares.is_blind &&
                                    (!settings.tolerance || claim.accuracy.error > claim.allowed));
    may_end = may_end && !shares.is_blind && claim.accuracy.error <= claim.allowed;
  }

  const std::vector<Look> closer =
      may_end || is_round_off ? look(solution, data, uncorrected, first) : std::vector<Look>();
  for (std::size_t i = 0; i < closer.size(); ++i)
    claims[i] = claim_of(i, first[i], &closer[i], space);
  const std::vector<Look> &seen = closer.empty() ? first : closer;

  const auto is_better = [](const Claim &a, const Claim &b)
  {
    return std::tuple(!a.obstacle.empty(), !a.accuracy.suffices, excess_of(a.accuracy, a.allowed)) <
           std::tuple(!b.obstacle.empty(), !b.accuracy.suffices, excess_of(b.accuracy, b.allowed));
  };
  const auto worst = static_cast<std::size_t>(
      std::max_element(claims.begin(), claims.end(), is_better) - claims.begin());
  Assessment result = {claims[worst].accuracy};
  result.obstacle = claims[worst].obstacle;
  share_out(seen, claims, space.ranks(), result);
  for (std::size_t i = 0; i < seen.size(); ++i)
  {
    result.accuracy.goals.push_back({seen[i].value, uncorrected[i], claims[i].accuracy.error});
    histories[i].add(seen[i].value, first[i].shares.total);
  }
  if (problem.exact.size() > 0)
    if (const double exact =
            sum_up_exactly(problem.quantities[problem.goals[worst]], {last->form, last->u});
        std::isfinite(exact))
      result.accuracy.true_error = std::abs(seen[worst].value - exact);
  if (!settings.tolerance && !solution.form.dissipation().has_shocks)
    if (const auto blind = std::find_if(seen.begin(), seen.end(),
                                        [](const Look &one) { return one.shares.is_blind; });
        blind != seen.end())
      result.warning = "the mesh misses a part of a goal " + blind->shares.largest;
  return result;
}

void GoalEstimator::keep(Ledger &ledger)
{
  for (std::size_t i = 0; i < histories.size(); ++i)
    ledger.within(fmt::format("goal {}/", i), [&] { histories[i].keep(ledger); });
}
} // namespace residua
