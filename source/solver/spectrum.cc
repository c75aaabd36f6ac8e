#include "solver/spectrum.h"

#include "solver/noise.h"

#include <algorithm>
#include <limits>

namespace residua
{
namespace
{
constexpr unsigned arnoldi_steps = 100;

/// Of a map from functions to functionals, on the form's trial.
SpectrumBounds range_of(const Operator &form, const LinearMap &matrix)
{
  const Subspace &trial = form.trial_space();
  const auto product = [&](const Vector &x, Vector &result)
  {
    matrix(trial.function_of(x), result);
    result = trial.test(result);
  };
  const Communicator &ranks = form.space().ranks();
  return ritz_range<double>(ranks, product, noise<double>(ranks, trial.size()), arnoldi_steps);
}
} // namespace

EigenvalueRange mass_spectrum(const Operator &form)
{
  const Space &space = form.space();
  if (!form.trial_space().is_whole_space())
  {
    const SpectrumBounds bounds =
        range_of(form, [&](const Vector &x, Vector &result) { form.multiply_by_mass(result = x); });
    return {bounds.least, bounds.greatest};
  }
  double least = std::numeric_limits<double>::max();
  double greatest = 0.;
  for (const double entry : form.mass().diagonal(space))
  {
    least = std::min(least, entry);
    greatest = std::max(greatest, entry);
  }
  return {space.ranks().min(least), space.ranks().max(greatest)};
}

/// Arnoldi's method finds the large end of a spectrum quickly, so it also runs on the inverse.
EigenvalueRange stiffness_spectrum(const Operator &form, const Vector &u, const double time)
{
  const Communicator &ranks = form.space().ranks();
  const Subspace &trial = form.trial_space();
  const LinearSettings automatic;
  LinearSolver solver(automatic, form, u, time);
  Vector constant = trial.of_function(Vector(u.size(), solver.jacobian().is_floating ? 1. : 0.));
  assign(constant, 1. / std::max(norm(ranks, constant), 1.), constant);
  const auto inverse = [&](Vector x, Vector &result)
  {
    combine(1., x, -dot(ranks, constant, x), constant);
    solver.solve(trial.represent(x), result, 1e-10);
    result = trial.of_function(result);
    combine(1., result, -dot(ranks, constant, result), constant);
  };
  return {
      1. / ritz_range<double>(ranks, inverse, noise<double>(ranks, trial.size()), 12).greatest,
      range_of(form, [&](const Vector &x, Vector &result) { solver.jacobian().apply(x, result); })
          .greatest};
}
} // namespace residua
