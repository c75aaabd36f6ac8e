#include "solver/spectrum.h"

#include "solver/free_constant.h"
#include "solver/noise.h"

#include <algorithm>
#include <limits>

namespace residua
{
EigenvalueRange mass_spectrum(const Operator &form)
{
  const Space &space = form.space();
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
  const Space &space = form.space();
  const LinearSettings automatic;
  LinearSolver solver(automatic, form, u, time);
  const auto product = [&](const Vector &x, Vector &result) { solver.jacobian().apply(x, result); };
  const auto inverse = [&](Vector x, Vector &result)
  {
    if (solver.jacobian().is_floating)
      remove_constant(space, x);
    solver.solve(x, result, 1e-10);
    if (solver.jacobian().is_floating)
      remove_constant(space, result);
  };
  return {1. / ritz_range<double>(space.ranks(), inverse, noise<double>(space), 12).greatest,
          ritz_range<double>(space.ranks(), product, noise<double>(space), 100).greatest};
}
} // namespace residua
