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

Vector MassSolver::iterate(const Vector &rhs, const LinearMap &mass, const Vector &scales,
                           const double reduction, const bool is_symmetric) const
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
                                 multiply(out.data(), scales.data(), out.size());
                               }};
  const IterationGoal goal = {reduction, 2000};
  const Vector tested = trial.test(rhs);
  if (norm(system.ranks, tested) == 0.)
    return Vector(rhs.size());
  Vector x;
  const IterationResult result = is_symmetric
                                     ? conjugate_gradients(system, tested, x, goal)
                                     : gmres(system, tested, x, goal, 40, Preconditioning::linear);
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
        rhs, [&](const Vector &x, Vector &product) { form.multiply_by_mass(product = x); },
        inverse_diagonal, 1e-12, !form.upwinding());
  Vector x = trial.test(rhs);
  std::transform(x.begin(), x.end(), lumped->begin(), x.begin(), std::divides());
  return trial.function_of(x);
}

Vector MassSolver::solve(const Vector &rhs, const Vector &capacities) const
{
  if (trial.lumped_mass() != nullptr)
    return solve(rhs);
  const LinearMap mass = [&](const Vector &x, Vector &product)
  {
    form.weigh_by_capacity(capacities, product = x);
    form.multiply_by_mass(product);
  };
  if (!trial.has_nodal_mass())
  {
    Vector scales = trial.of_function(capacities);
    for (std::size_t i = 0; i < scales.size(); ++i)
      scales[i] = inverse_diagonal[i] / std::abs(scales[i]);
    return iterate(rhs, mass, scales, 1e-13, !form.upwinding());
  }
  // This is exact on boxes, and on simplices of one capacity each.
  Vector diagonal = form.mass().diagonal(form.space());
  multiply(diagonal.data(), capacities.data(), diagonal.size());
  const LinearMap divide = [&](const Vector &in, Vector &out)
  {
    out.resize(in.size());
    std::transform(in.begin(), in.end(), diagonal.begin(), out.begin(), std::divides());
    form.geometry().project_onto_cells(out);
  };
  Vector x;
  divide(rhs, x);
  if (trial.is_whole_space() || norm(form.space().ranks(), x) == 0.)
    return x;
  // No iteration removes round-off that lies outside the simplices' modes.
  Vector within = form.mass().diagonal(form.space());
  std::transform(rhs.begin(), rhs.end(), within.begin(), within.begin(), std::divides());
  form.geometry().project_onto_cells(within);
  form.multiply_by_mass(within);
  if (conjugate_gradients(LinearSystem{form.space().ranks(), mass, divide}, within, x,
                          {1e-13, 2000})
          .outcome != IterationResult::Outcome::converged)
    x.assign(rhs.size(), NAN);
  return x;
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
    combine(1., u, 1.,
            iterate(lost, product, inverse_diagonal, std::max(round_off / size, 1e-13), true));
}
} // namespace residua
