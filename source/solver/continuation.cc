#include "solver/continuation.h"

#include "base/shared_failure.h"
#include "operator/diffusivities.h"
#include "solver/blended_diffusion.h"
#include "solver/newton_iteration.h"
#include "solver/noise.h"
#include "space/components.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// Seeks the k that equals the mean diffusivity K which it leads to, by the secant method on
/// log K - log k. That is exact for a power law.
class DiffusivityFit
{
public:
  /// Returns whether k fits; if not, makes it the next to try.
  bool improve(double &k, const double mean)
  {
    if (mean == 0.)
      return true;
    const double misfit = std::log(mean / k);
    if (std::abs(misfit) < 0.3)
      return true;
    const double slope = last ? (misfit - last->misfit) / std::log(k / last->k) : -1.;
    last = {k, misfit};
    k *= std::exp(std::clamp(misfit / (slope < -0.1 ? -slope : 1.), -20., 20.));
    return false;
  }

private:
  struct Trial
  {
    double k;
    double misfit;
  };
  std::optional<Trial> last;
};

bool is_usable(const double diffusivity)
{
  return diffusivity >= 0. && std::isfinite(diffusivity);
}
} // namespace

Continuation::Continuation(const Newton &settings_, const Operator &form_, const double time_,
                           SolveReport &report_)
  : settings(settings_)
  , form(form_)
  , time(time_)
  , report(report_)
  , u(constant_state())
{
}

/// Where the mean of the Dirichlet values is 0, and the equation is not defined there, its
/// reference values serve.
Vector Continuation::constant_state() const
{
  const Space &space = form.space();
  std::vector<double> values = DirichletValues(form.problem(), space.mesh()).means(time);
  Vector state(space.size());
  add_constants(space, values.data(), state.data());
  Vector residual;
  form.residual(state, time, residual);
  Vector slopes;
  linearise(form, state, time).apply(state, slopes);
  if (std::isfinite(norm(space.ranks(), residual) + norm(space.ranks(), slopes)))
    return state;
  for (std::size_t c = 0; c < values.size(); ++c)
    values[c] = values[c] == 0. ? form.problem().reference[c] : 0.;
  add_constants(space, values.data(), state.data());
  return state;
}

bool Continuation::solve(const std::vector<double> &diffusivities, const double blend)
{
  const Problem easier(form.problem(), std::make_shared<BlendedDiffusion>(*form.problem().physics,
                                                                          form.space().dimension(),
                                                                          diffusivities, blend));
  Operator easier_form = Operator::of_method(easier, form.shared_space());
  Vector next = u;
  easier_form.conform(time, next);
  // A solve that takes longer has gone too far at once.
  constexpr unsigned patience = 20;
  try
  {
    iterate_newton(settings, {"continuation", 1e-6, std::min(settings.max_steps, patience)},
                   easier_form, time, next, report);
  }
  catch (const SharedFailure &)
  {
    return false;
  }
  u.swap(next);
  k = diffusivities;
  return true;
}

bool Continuation::start_from_boundary_data()
{
  if (!form.problem().physics->traits().viscous)
    return false;
  const Diffusivities diffusivities(form);
  // On a constant, a K that depends on the gradient would be that of round-off.
  Vector rough = noise<double>(form.space());
  Scales(form).multiply(rough);
  combine(1e-2, rough, 1., u);
  std::vector<double> next = diffusivities.means(rough, time);
  for (double &value : next)
    value = is_usable(value) && value > 0. ? value : 1.;

  std::vector<DiffusivityFit> fits(next.size());
  constexpr int most_solves = 10;
  for (int solves = 0; solves < most_solves; ++solves)
  {
    const bool is_solved = solve(next, 1.);
    if (!is_solved && !k.empty())
      break;
    const std::vector<double> means = diffusivities.means(u, time);
    bool fits_all = true;
    for (std::size_t c = 0; c < next.size(); ++c)
      if (is_solved && is_usable(means[c]))
        fits_all = fits[c].improve(next[c], means[c]) && fits_all;
      else
      {
        // More diffusion keeps the solution nearer to the boundary values.
        next[c] *= 30.;
        fits_all = false;
      }
    if (fits_all)
      break;
  }
  return !k.empty();
}

bool Continuation::follow()
{
  constexpr double negligible = 1e-9;
  constexpr int most_solves = 60;
  double blend = 1.;
  double ratio = 0.3;
  for (int solves = 0; !k.empty() && blend > negligible && ratio < 0.98 && solves < most_solves;
       ++solves)
    if (solve(k, ratio * blend))
    {
      blend *= ratio;
      ratio = std::max(std::pow(ratio, 1.5), 0.01);
    }
    else
      ratio = std::cbrt(ratio);
  return blend <= negligible;
}
} // namespace residua
