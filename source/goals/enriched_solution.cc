#include "goals/enriched_solution.h"

#include "base/shared_failure.h"
#include "operator/cell_means.h"
#include "operator/penalty_guard.h"
#include "output/fields.h"
#include "quantities/integrals.h"
#include "shocks/positivity.h"
#include "solver/balance.h"
#include "solver/noise.h"
#include "solver/pseudo_time.h"
#include "space/components.h"
#include "space/transfer.h"

namespace residua
{
namespace
{
/// The solvers leave this share of what the higher degrees add. The corrected value lacks the
/// product of two such shares, or one if the state stays.
constexpr double rough_share = 1e-2;
constexpr double close_share = 1e-8;

void hold_fixed_values(const Operator &form, Vector &u)
{
  if (const Subspace &trial = form.trial_space(); trial.fixes_values())
    trial.hold(trial.fixed_values(0.), u);
}

/// It is 0 where values are fixed.
Vector in_trial_space(const Subspace &trial, const Vector &function)
{
  return trial.function_of(trial.of_function(function));
}

/// Of a plugin that has no formula, the derivative is compared with that at a far state.
bool is_affine(const QuantitySection &quantity, const Snapshot &solution)
{
  if (const Formula value = quantity.plugin->formula(); value.size() > 0)
    return value.is_affine_in_state();
  const Space &space = solution.form.space();
  Vector far = noise<double>(space);
  combine(1., far, -2., solution.u);
  const Vector own = differentiate(quantity, solution).entries;
  Vector change = differentiate(quantity, {solution.form, far}).entries;
  combine(1., change, -1., own);
  return norm(space.ranks(), change) <= 1e-12 * norm(space.ranks(), own);
}

/// The adjoints tell all of a linear problem, but a gradient in a flow also needs the layers of a
/// second state.
bool needs_better_state(const Snapshot &solution)
{
  const Problem &problem = solution.form.problem();
  const unsigned m = solution.form.space().components();
  const auto needs_it = [&](const unsigned goal)
  {
    const QuantitySection &quantity = problem.quantities[goal];
    return (problem.traits.convective && uses_gradient(quantity.plugin->formula(), m)) ||
           !is_affine(quantity, solution);
  };
  return !problem.traits.linear ||
         std::any_of(problem.goals.begin(), problem.goals.end(), needs_it);
}

Vector with_boundary_values(const Subspace &trial, Vector z, const QuantityDerivative &derivative)
{
  if (!derivative.boundary_values.empty())
    combine(1., z, 1., trial.lift(derivative.boundary_values));
  return z;
}
} // namespace

EnrichedSolution::EnrichedSolution(const Indicated &solution, const LinearSettings &settings,
                                   const Enrichment &enrichment)
  : form(Operator::of_method(solution.form.problem(),
                             raised(solution.form.space(), enrichment.degrees)))
  , low(solution.form.shared_trial_space())
{
  const Problem &problem = form.problem();
  const Space &space = form.space();
  DegreeTransfer<double>::interpolate(low->space(), solution.u, space, embedded);
  u = embedded;
  hold_fixed_values(form, u);
  form.dissipation() = solution.form.dissipation().on(space);
  if (Diffusivities::may_degenerate(problem))
    PenaltyGuard(form).fit(u, 0., PenaltyGuard::Change::any);
  form.follow_flow(u, 0.);
  if (needs_pseudo_time(problem))
  {
    kept = kept_components(form, 0., u);
    const std::vector<double> &rates = solution.weights.delta;
    slowest_rate =
        space.ranks().min(rates.empty() ? HUGE_VAL : *std::min_element(rates.begin(), rates.end()));
  }

  std::optional<SteadySystem> system;
  if (enrichment.serves_sensitivities || needs_better_state({solution.form, solution.u}))
    improve_state(settings, enrichment.serves_sensitivities, system);
  if (!system || !problem.traits.linear || !system->is_symmetric())
    system.emplace(settings, form, u, SteadySystem::Side::adjoint, kept, slowest_rate);

  const std::shared_ptr<const Space> of_guesses =
      enrichment.degrees == 1 ? form.shared_space() : raised(low->space(), 1);
  for (std::size_t i = 0; i < problem.goals.size(); ++i)
  {
    Goal &goal = goals.emplace_back(
        Goal{differentiate(problem.quantities[problem.goals[i]], {form, u}), Vector(u.size())});
    if (!enrichment.guesses.empty())
    {
      DegreeTransfer<double>::interpolate(*of_guesses, enrichment.guesses[i], space, goal.z);
      goal.z = in_trial_space(form.trial_space(), goal.z);
    }
    solve_adjoint(*system, enrichment.serves_sensitivities, goal);
  }
}

/// At the solution itself, the adjoint of a quadratic goal such as the energy would be a function
/// of the low degrees, and show no error.
void EnrichedSolution::improve_state(const LinearSettings &settings, const bool closely,
                                     std::optional<SteadySystem> &system)
{
  const bool is_linear_equation = form.problem().traits.linear;
  Vector residual;
  form.residual(u, 0., residual);
  for (int steps = closely && !is_linear_equation ? 4 : 1; steps > 0; --steps)
  {
    system.emplace(settings, form, u, SteadySystem::Side::primal, kept, slowest_rate);
    system->balance(residual);
    const double size = system->norm(residual);
    const Vector step = system->solve(residual, closely ? close_share : rough_share);

    // Where the cells are far too coarse, a whole step may lead astray.
    Vector trial;
    double damping = safe_damping(form.problem(), form.space(), u, step, 0.5);
    for (; damping > 0.01; damping *= 0.5)
    {
      combine(1., trial = u, -damping, step);
      form.residual(trial, 0., residual);
      system->balance(residual);
      if (is_linear_equation || system->norm(residual) < size)
        break;
    }
    if (damping <= 0.01)
      break;
    u.swap(trial);
  }
}

void EnrichedSolution::solve_adjoint(SteadySystem &system, const bool closely, Goal &goal) const
{
  Vector rhs = form.trial_space().restriction_of(goal.derivative.entries);
  Vector residual;
  if (const std::vector<double> &values = goal.derivative.boundary_values; !values.empty())
  {
    system.multiply(form.trial_space().lift(values), residual);
    combine(1., rhs, -1., residual);
  }
  system.balance(rhs);
  const double round_off = 1e-13 * system.norm(rhs);
  if (round_off == 0.)
    return goal.z.assign(u.size(), 0.);

  const double share = closely ? close_share : rough_share;
  double last = HUGE_VAL;
  for (;;)
  {
    system.multiply(high_part(goal), residual);
    const double wanted = std::max(share * system.norm(residual), round_off);
    system.multiply(goal.z, residual);
    combine(-1., residual, 1., rhs);
    system.balance(residual);
    const double size = system.norm(residual);
    const bool is_first = last == HUGE_VAL;
    if (size <= (is_first ? round_off : wanted) || size > 0.5 * last)
      return;
    // Before the first solve, the high part says little of what it will be.
    const double reduction =
        is_first ? std::max(0.3 * wanted / size, 1e-2 * share) : 0.3 * wanted / size;
    combine(1., goal.z, 1.,
            system.solve(residual, std::clamp(reduction, 1e-10, is_first ? share : 0.1)));
    last = size;
  }
}

Vector EnrichedSolution::adjoint(const Goal &goal) const
{
  return with_boundary_values(form.trial_space(), goal.z, goal.derivative);
}

Vector EnrichedSolution::high_part(const Goal &goal) const
{
  Vector high = adjoint(goal);
  Vector lower;
  DegreeTransfer<double>::interpolate(form.space(), high, low->space(), lower);
  assign(lower, -1., with_boundary_values(*low, in_trial_space(*low, lower), goal.derivative));
  DegreeTransfer<double>::add_embedded(low->space(), lower, form.space(), high);
  return high;
}

/// What captures shocks is no part of the equation, so the residual goes without it.
std::vector<double> EnrichedSolution::corrected_values(const Operator &other,
                                                       const Vector &state) const
{
  Operator inviscid = other;
  inviscid.dissipation().remove_from_cells();
  Vector residual;
  inviscid.residual(state, 0., residual);

  std::vector<double> values = sum_up_goals({other, state});
  for (std::size_t i = 0; i < goals.size(); ++i)
    values[i] -= dot(other.space().ranks(), residual, goals[i].z);
  return values;
}

std::vector<double> EnrichedSolution::corrected_values() const
{
  return corrected_values(form, u);
}

std::vector<double> EnrichedSolution::corrected_values(const Problem &problem,
                                                       const std::shared_ptr<const Space> &space,
                                                       const Vector &initial) const
{
  Operator other = Operator::of_method(problem, space);
  other.dissipation() = form.dissipation().on(other.space());
  copy_guards(form, other);
  other.follow_flow(embedded, 0.);

  Vector state = u;
  hold_fixed_values(other, state);
  if (space->components() == 1 && is_floating(other, 0.))
    FreeConstant(other).remove_mean(state);
  std::vector<double> shifts = domain_means(*space, initial);
  const std::vector<double> means = domain_means(*space, state);
  for (std::size_t c = 0; c < shifts.size(); ++c)
    shifts[c] = !kept.empty() && kept[c] ? shifts[c] - means[c] : 0.;
  add_constants(*space, shifts.data(), state.data());
  return corrected_values(other, state);
}
} // namespace residua
