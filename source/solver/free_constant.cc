#include "solver/free_constant.h"

#include "operator/jacobian.h"
#include "operator/loads.h"
#include "solver/noise.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
double total(const Communicator &ranks, const Vector &vector)
{
  return ranks.sum(std::accumulate(vector.begin(), vector.end(), 0.));
}

/// Below this, a balance holds only what the rough state adds.
constexpr double no_data = 1e-30;

struct Balance
{
  /// The integral of the source plus that of the flux into the domain.
  double mismatch;
  double size;
};

Vector rough_state(const Space &space, const double size)
{
  Vector state = noise<double>(space);
  assign(state, size, state);
  return state;
}

/// Of the data alone. A nonlinear flux may be undefined where the gradient is exactly 0.
Balance balance_of(const Operator &form, const double time)
{
  Vector residual;
  form.residual(rough_state(form.space(), 1e-100), time, residual);
  double size = 0.;
  for (const double entry : residual)
    size += std::abs(entry);
  return {-total(form.space().ranks(), residual), form.space().ranks().sum(size)};
}
} // namespace

FreeConstant::FreeConstant(const Operator &form)
  : ranks(form.space().ranks())
  , shares(form.mass().diagonal(form.space()))
{
  form.trial_space().reduce(shares);
  assign(shares, 1. / total(ranks, shares), shares);
}

void FreeConstant::balance(Vector &residual) const
{
  combine(1., residual, -total(ranks, residual), shares);
}

void FreeConstant::remove_mean(Vector &u) const
{
  const double mean = dot(ranks, shares, u);
  for (double &entry : u)
    entry -= mean;
}

void remove_constant(const Communicator &ranks, Vector &x)
{
  const double mean = total(ranks, x) / static_cast<double>(ranks.count(x.size()));
  for (double &entry : x)
    entry -= mean;
}

bool is_balanced_by_data(const Problem &problem)
{
  return problem.traits.linear || !problem.traits.reactive;
}

bool is_floating(const Operator &form, const double time)
{
  if (form.problem().traits.linear)
    return linearise(form, {}, time).is_floating;
  const std::array sizes = {1., 1e6};
  return std::all_of(sizes.begin(), sizes.end(),
                     [&](const double size) {
                       return linearise(form, rough_state(form.space(), size), time).is_floating;
                     });
}

/// Rough data leave a mismatch with any rule. One that several fine rules agree on is real.
void check_compatibility(const Problem &problem, const std::shared_ptr<const Space> &space,
                         const double time, const Location &where)
{
  if (problem.components.size() > 1 || problem.capturing || !is_balanced_by_data(problem) ||
      std::count(problem.gives_values.begin(), problem.gives_values.end(), true) > 0)
    return;
  const Operator form(problem, space);
  if (!is_floating(form, time))
    return;
  const auto is_negligible = [](const Balance &balance)
  { return !(std::abs(balance.mismatch) > 1e-7 * balance.size + no_data); };
  if (is_negligible(balance_of(form, time)))
    return;

  constexpr double affordable_points = 2e7;
  const double growth = std::pow(affordable_points / static_cast<double>(space->global_size()),
                                 1. / space->dimension());
  const int most =
      static_cast<int>(std::clamp((growth - 1.) * (space->degree_range()[0] + 1), 3., 16.));
  const auto with_extra = [&](const int points)
  { return balance_of(Operator(problem, make_geometry(problem, space, points), nullptr), time); };

  const Balance best = with_extra(most);
  double doubt = best.size * space->ranks().max(form.loads().at(time)->largest_doubt());
  for (const int points : {most - 1, most - 2, most / 2, most / 2 - 1})
    doubt = std::max(doubt, std::abs(with_extra(points).mismatch - best.mismatch));
  if (!is_negligible(best) && std::abs(best.mismatch) > 4. * doubt)
    throw InputError(
        where,
        fmt::format("the problem has no solution: with only Neumann conditions, the integrals "
                    "of the source and of the boundary data must add up to 0, but the "
                    "mismatch is {:.6g}. Correct the data, or make a boundary dirichlet or robin. "
                    "A run in time needs a Time/Scheme.",
                    best.mismatch));
}
} // namespace residua
