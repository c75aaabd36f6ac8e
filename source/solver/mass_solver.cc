#include "solver/mass_solver.h"

#include <algorithm>

namespace residua
{
MassSolver::MassSolver(const Operator &form_)
  : form(form_)
  , trial(form.trial_space())
  , inverse_diagonal(trial.mass_diagonal())
{
  for (double &entry : inverse_diagonal)
    entry = 1. / entry;
}

Vector MassSolver::iterate(const Vector &rhs, const LinearMap &mass, const double reduction,
                           const bool is_symmetric) const
{
  const LinearSystem system = {form.space().ranks(),
                               [&](const Vector &x, Vector &product)
                               {
                                 mass(trial.function_of(x), product);
                                 product = trial.test(product);
                               },
                               [&](const Vector &in, Vector &out)
                               {
                                 out = in;
                                 multiply(out.data(), inverse_diagonal.data(), out.size());
                               }};
  const IterationGoal goal = {reduction, 2000};
  Vector x;
  const IterationResult result =
      is_symmetric ? conjugate_gradients(system, trial.test(rhs), x, goal)
                   : gmres(system, trial.test(rhs), x, goal, 40, Preconditioning::linear);
  // What is not finite is left for the caller to find.
  if (result.outcome != IterationResult::Outcome::converged)
    x.assign(trial.size(), NAN);
  return trial.function_of(x);
}

Vector MassSolver::solve(const Vector &rhs) const
{
  const Vector *const lumped = trial.lumped_mass();
  if (lumped == nullptr)
    return iterate(
        rhs, [&](const Vector &x, Vector &product) { form.multiply_by_mass(product = x); }, 1e-12,
        !form.upwinding());
  Vector x = trial.test(rhs);
  std::transform(x.begin(), x.end(), lumped->begin(), x.begin(), std::divides());
  return trial.function_of(x);
}

/// Solves only for what hold() loses, which is often round-off.
void MassSolver::project(const double time, Vector &u) const
{
  const Vector mass = form.mass().diagonal(form.space());
  const auto product = [&](const Vector &x, Vector &result)
  {
    result = x;
    multiply(result.data(), mass.data(), mass.size());
  };
  Vector moments;
  product(u, moments);
  trial.hold(trial.fixed_values(time), u);
  Vector lost;
  product(u, lost);
  const Communicator &ranks = form.space().ranks();
  const double round_off = 1e-15 * norm(ranks, lost);
  combine(-1., lost, 1., moments);
  if (const double size = norm(ranks, trial.test(lost)); !(size <= round_off))
    combine(1., u, 1., iterate(lost, product, std::max(round_off / size, 1e-13), true));
}
} // namespace residua
