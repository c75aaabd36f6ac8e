#include "accuracy/growth.h"

#include "operator/storage.h"
#include "space/components.h"

#include <algorithm>

namespace residua
{
namespace
{
/// Rayleigh quotients of the equation's secant, along parts d of a step's change.
class Secant
{
public:
  explicit Secant(const Stride &stride_)
    : stride(stride_)
    , form(stride.form)
    , time(stride.whole().at(1.))
  {
    form.residual(stride.start, time, first);
  }

  /// -(c(u + d) - c(u), d) / (d, d). It is 0 if d is round-off.
  double rate_along(const Vector &d) const
  {
    Vector u = stride.start;
    combine(1., u, 1., d);
    Vector residual;
    form.residual(u, time, residual);
    combine(1., residual, -1., first);
    Vector mass = d;
    if (form.problem().capacity.exists())
      form.weigh_by_capacity(form.storage().capacities(stride.start), mass);
    form.multiply_by_mass(mass);
    const double square = product(mass, d);
    for (std::size_t i = 0; i < u.size(); ++i)
      u[i] = std::copysign(u[i], d[i]);
    return square > 1e-12 * std::abs(product(mass, u)) ? -product(residual, d) / square : 0.;
  }

  bool opposes_the_equation(const Vector &d) const { return product(first, d) > 0.; }

private:
  double product(Vector a, const Vector &b) const
  {
    for_each_component(form.space(), a.data(),
                       [&](const unsigned c, double *begin, double *end)
                       {
                         const double factor = std::pow(form.problem().reference[c], -2);
                         std::for_each(begin, end, [factor](double &value) { value *= factor; });
                       });
    return dot(form.space().ranks(), a, b);
  }

  const Stride &stride;
  const Operator &form;
  double time;
  Vector first;
};

/// A reaction may switch on within the step.
std::vector<double> greatest_rates(const Stride &stride)
{
  std::vector<double> rates = stride.weights.growth;
  if (const Physics::Traits &traits = stride.form.problem().traits;
      traits.reactive && !traits.autonomous)
  {
    const std::vector<double> later =
        growth_rates(stride.form, stride.start, stride.whole().at(1.));
    for (std::size_t i = 0; i < rates.size(); ++i)
      rates[i] = std::max(rates[i], later[i]);
  }
  for (std::size_t i = 0; i < rates.size(); ++i)
    rates[i] /= stride.weights.capacity(i);
  return rates;
}

bool couples_components(const Problem &problem)
{
  return problem.traits.reactive && problem.components.size() > 1;
}
} // namespace

bool feeds_itself(const Operator &form, const NormWeights &weights, const double least_rate)
{
  bool feeds = false;
  for (std::size_t i = 0; i < weights.growth.size(); ++i)
    feeds = feeds || weights.growth[i] > least_rate * weights.capacity(i);
  return form.space().ranks().any(feeds);
}

bool may_amplify(const Operator &form, const NormWeights &weights)
{
  return feeds_itself(form, weights, 0.) || couples_components(form.problem());
}

/// The source's own derivative would overstate it where diffusion holds the state, as at a resting
/// interface. It only selects the cells, so that larger changes elsewhere hide no seed.
double growth_in_step(const Stride &stride, const double least)
{
  const Operator &form = stride.form;
  const Space &space = form.space();
  const double length = stride.whole().length();
  const std::vector<double> rates = greatest_rates(stride);
  const unsigned m = space.components();
  std::vector<double> fast_cells(m);
  for (std::size_t i = 0; i < rates.size(); ++i)
    fast_cells[i % m] += rates[i] * length > least ? 1. : 0.;
  space.ranks().sum(fast_cells);
  if (!couples_components(form.problem()) && fast_cells[0] == 0.)
    return 0.;

  const Secant secant(stride);
  Vector change = stride.reached;
  combine(1., change, -1., stride.start);
  double rate = m > 1 && secant.opposes_the_equation(change) ? secant.rate_along(change) : 0.;
  for (unsigned own = 0; own < m; ++own)
    if (fast_cells[own] > 0.)
    {
      Vector part = change;
      std::size_t i = 0;
      for_each_component(space, part.data(),
                         [&](const unsigned c, double *begin, double *end)
                         {
                           const bool is_slow = rates[i++] * length <= least;
                           if (c != own || (is_slow && space.has_interior_faces()))
                             std::fill(begin, end, 0.);
                         });
      rate = std::max(rate, secant.rate_along(part));
    }
  return std::isfinite(rate) ? std::max(rate, 0.) * length : 0.;
}
} // namespace residua
