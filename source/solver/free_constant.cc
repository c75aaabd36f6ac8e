#include "solver/free_constant.h"

#include "operator/jacobian.h"

#include <fmt/format.h>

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

struct Balance
{
  /// The integral of the source plus that of the flux into the domain.
  double mismatch;
  double size;
};

Balance balance_of(const Operator &form, const double time)
{
  Vector residual;
  form.residual(Vector(form.space().size()), time, residual);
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
  if (form.continuity())
    form.continuity()->reduce(shares);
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

/// Rough data leave a mismatch with any rule. One that several fine rules agree on is real.
void check_compatibility(const Problem &problem, const std::shared_ptr<const Space> &space,
                         const double time, const Location &where)
{
  if (!problem.traits.linear || problem.prescribes_a_state())
    return;
  const Operator form(problem, space);
  if (!linearise(form, {}, time).is_floating)
    return;
  const auto is_negligible = [](const Balance &balance)
  { return !(std::abs(balance.mismatch) > 1e-7 * balance.size); };
  if (is_negligible(balance_of(form, time)))
    return;

  constexpr double affordable_points = 2e7;
  const double growth = std::pow(affordable_points / static_cast<double>(space->global_size()),
                                 1. / space->dimension());
  const int most =
      static_cast<int>(std::clamp((growth - 1.) * (space->degree_range()[0] + 1), 3., 16.));
  const auto with_extra = [&](const int points)
  { return balance_of(Operator(problem, space, 0, points), time); };

  const Balance best = with_extra(most);
  double doubt = 0.;
  for (const int points : {most - 1, most - 2, most / 2, most / 2 - 1})
    doubt = std::max(doubt, std::abs(with_extra(points).mismatch - best.mismatch));
  if (!is_negligible(best) && std::abs(best.mismatch) > 4. * doubt)
    throw InputError(
        where,
        fmt::format("the problem has no solution: with only Neumann conditions, the integrals "
                    "of the source and of the boundary data must add up to 0, but the "
                    "mismatch is {:.6g}. Correct the data, or make a boundary dirichlet or robin.",
                    best.mismatch));
}
} // namespace residua
