#include "operator/storage.h"

#include "base/shared_failure.h"
#include "operator/sampler.h"
#include "space/components.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace residua
{
Storage::Storage(const Capacity &capacity_, std::shared_ptr<const Space> space_)
  : capacity(capacity_)
  , space(std::move(space_))
  , base(interpolate(*space, capacity.base, 0.))
{
  for (const Capacity::Term &term : capacity.terms)
    factors.push_back(interpolate(*space, term.factors, 0.));
}

Vector Storage::capacities(const Vector &u) const
{
  Vector result = base;
  Vector values(factors.empty() ? 0 : base.size());
  for (std::size_t k = 0; k < factors.size(); ++k)
  {
    capacity.terms[k].of_state.evaluate({u.size(), nullptr, 0., nullptr, nullptr, u.data()},
                                        values.data());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] += factors[k][i] != 0. ? factors[k][i] * values[i] : 0.;
  }
  return result;
}

Vector Storage::stored(const Vector &u) const
{
  Vector result = u;
  std::vector<double> shifts = capacity.origin;
  for (double &shift : shifts)
    shift = -shift;
  add_constants(*space, shifts.data(), result.data());
  multiply(result.data(), base.data(), base.size());
  for (std::size_t k = 0; k < factors.size(); ++k)
    for (std::size_t i = 0; i < result.size(); ++i)
      if (factors[k][i] != 0.)
        result[i] += factors[k][i] * (*capacity.terms[k].integral)(u[i]);
  return result;
}

/// Newton's method, with bisection where it leaves the bracket or gains little, as across a peak.
void Storage::invert(const Vector &wanted, Vector &u) const
{
  constexpr int most_steps = 100;
  Vector low(u.size(), -HUGE_VAL);
  Vector high(u.size(), HUGE_VAL);
  Vector last_change = high;
  for (int steps = 0; steps < most_steps; ++steps)
  {
    const Vector slopes = capacities(u);
    const Vector present = stored(u);
    bool has_converged = true;
    for (std::size_t i = 0; i < u.size(); ++i)
    {
      const double lack = wanted[i] - present[i];
      double change = lack / slopes[i];
      if (!std::isfinite(change))
        u[i] = NAN;
      if (!(std::abs(change) > 1e-15 * (std::abs(u[i]) + std::abs(wanted[i] / slopes[i]))) ||
          last_change[i] == 0.)
        continue;
      (lack > 0. ? low : high)[i] = u[i];
      if (std::isfinite(high[i] - low[i]) && (u[i] + change <= low[i] || u[i] + change >= high[i] ||
                                              std::abs(change) > 0.5 * last_change[i]))
        change = 0.5 * (low[i] + high[i]) - u[i];
      u[i] += change;
      last_change[i] = std::abs(change);
      has_converged = false;
    }
    if (has_converged)
      return;
  }
}

void Storage::demand_positive(const Vector &u) const
{
  const Vector values = capacities(u);
  const auto bad = static_cast<std::size_t>(
      std::find_if(values.begin(), values.end(), [](const double c) { return !(c > 0.); }) -
      values.begin());
  std::string fault;
  for (unsigned cell = 0; bad < values.size() && fault.empty(); ++cell)
    if (bad < space->offset(cell + 1))
    {
      const Coordinates x = space->mesh().coarse->map(space->mesh().cells[cell], {0.5, 0.5, 0.5}).x;
      fault = fmt::format("Equation/Capacity must be positive, but is {:.3g} near ({:.4g}), where "
                          "the solution is {:.6g}.",
                          values[bad], fmt::join(x.begin(), x.begin() + space->dimension(), ", "),
                          u[bad]);
    }
  if (!(fault = space->ranks().first_text(fault)).empty())
    throw SharedFailure(fault);
}

std::vector<double> nodal_means(const Space &space, const Vector &entries)
{
  std::vector<double> means;
  for_each_component(
      space, entries.data(),
      [&](unsigned /*c*/, const double *first, const double *end)
      { means.push_back(std::accumulate(first, end, 0.) / static_cast<double>(end - first)); });
  return means;
}
} // namespace residua
