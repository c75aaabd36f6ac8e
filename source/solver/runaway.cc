#include "solver/runaway.h"

#include "base/shared_failure.h"
#include "operator/cell_means.h"
#include "space/components.h"

#include <fmt/format.h>

#include <cmath>

namespace residua
{
Runaway::Runaway(const Operator &form_, const double time_, const Vector &first)
  : form(form_)
  , time(time_)
  , first_means(domain_means(form.space(), first))
{
}

/// An amount that has grown may only be on its way from a poor start. Then its gain would end at
/// some higher level.
void Runaway::check(const Vector &u) const
{
  const Space &space = form.space();
  const std::vector<double> means = domain_means(space, u);
  const auto growth = [&](const unsigned c)
  { return std::abs(means[c] - first_means[c]) / form.problem().reference[c]; };
  unsigned fastest = 0;
  for (unsigned c = 1; c < means.size(); ++c)
    fastest = growth(c) > growth(fastest) ? c : fastest;
  constexpr double suspicious = 10.;
  if (growth(fastest) < suspicious)
    return;

  const auto gain_at = [&](const double level)
  {
    std::vector<double> shifts(means.size());
    shifts[fastest] = level * means[fastest];
    Vector raised = u;
    add_constants(space, shifts.data(), raised.data());
    Vector residual;
    form.residual(raised, time, residual);
    return -component_sums(space, residual.data())[fastest];
  };
  const double gain = gain_at(0.);
  constexpr double out_of_reach = 1e6;
  if (gain * means[fastest] > 0. && gain_at(out_of_reach) / gain > 0.5)
    throw SharedFailure(fmt::format(
        "there is no steady state: the {} changes by {:.2g} in a unit of time, and the boundaries "
        "and sources never make up for that. Let a boundary take it up, as an isothermal wall does "
        "heat, or follow the growth with a Time/Scheme.",
        form.problem().physics->amount_name(fastest), gain));
}
} // namespace residua
