#include "solver/linear_solver.h"

#include "base/shared_failure.h"
#include "solver/free_constant.h"
#include "solver/noise.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
using Kind = Preconditioner::Kind;
using Outcome = IterationResult::Outcome;

// A working multigrid needs 10 to 30 iterations. Where a factorisation can take over, it is the
// cheaper way after a hundred; elsewhere, even a very slow solve is better than none.
constexpr int iterations_before_direct = 100;
constexpr int most_iterations = 2000;
/// Stationary iterations need about as many as the condition number.
constexpr int most_stationary_iterations = 1000000;
/// After this many, another Newton step gains more than a closer solve.
constexpr unsigned iterations_before_tolerating = 80;

// GMRES on ILU stalls if it restarts early. The other preconditioners finish within a short cycle,
// which keeps two vectors an iteration.
constexpr unsigned long_cycle = 150;
constexpr unsigned short_cycle = 40;
} // namespace

LinearSolver::LinearSolver(const LinearSettings &settings_, const Operator &form_, const Vector &u,
                           const double time)
  : LinearSolver(settings_, form_, u, time, linearise(form_, u, time))
{
}

LinearSolver::LinearSolver(const LinearSettings &settings_, const Operator &form_, const Vector &u,
                           const double time, Jacobian<double> jacobian_)
  : settings(settings_)
  , form(form_)
  , linearised{form, u, time, std::make_shared<Jacobian<double>>(std::move(jacobian_))}
  , preconditioners(form.trial_space().preconditioners())
  , method(settings.method == LinearMethod::automatic ? preconditioners.choose(linearised)
                                                      : settings.method)
  , scales(form, jacobian().is_transposed())
{
}

void LinearSolver::add_coarse_level()
{
  const Space &space = form.space();
  const std::size_t means = space.ranks().count(space.mesh().owned) * space.components();
  if (settings.method == LinearMethod::automatic && method == LinearMethod::block_ilu &&
      is_direct_affordable(means, space.dimension()))
    method = LinearMethod::two_level_ilu;
}

std::optional<LinearMethod> LinearSolver::next_method() const
{
  if (settings.method != LinearMethod::automatic || settings.max_iterations)
    return std::nullopt;
  return preconditioners.fall_back(method, linearised);
}

void LinearSolver::prepare()
{
  preconditioner.reset();
  preconditioner = preconditioners.make(method, linearised, settings);
  check_stability();
}

LinearSystem LinearSolver::system_with(const LinearMap &product, const LinearMap &inverse) const
{
  const Communicator &ranks = form.space().ranks();
  if (!jacobian().is_floating || !jacobian().is_symmetric)
    return {ranks, product, inverse, settings.monitor};
  // Round-off must not pile up in the constants, which the matrix does not see.
  return {ranks, product,
          [ranks, inverse, balanced = Vector()](const Vector &rhs, Vector &x) mutable
          {
            remove_constant(ranks, balanced = rhs);
            inverse(balanced, x);
            remove_constant(ranks, x);
          },
          settings.monitor};
}

/// An unstable method has a solution too, but it is no approximation. Conjugate gradients find out:
/// they meet a direction of negative energy before they have gained eight digits on noise.
void LinearSolver::check_stability() const
{
  if (!jacobian().is_symmetric || !jacobian().integration.viscous || form.has_safe_penalty())
    return;
  const LinearMap inverse = preconditioners.definite_inverse(linearised);
  if (!inverse)
    return;
  const Subspace &trial = form.trial_space();
  Vector rhs;
  jacobian().apply(trial.function_of(noise<double>(form.space().ranks(), trial.size())), rhs);
  Vector x;
  const IterationResult result =
      conjugate_gradients(system_with(as_map(linearised.jacobian), inverse), rhs, x, {1e-8, 200});
  if (result.outcome == Outcome::indefinite)
    fail(result);
}

IterationResult LinearSolver::iterate(const Vector &rhs, Vector &x, const double reduction,
                                      const RelatedSystem *const related) const
{
  const bool is_symmetric = jacobian().is_symmetric && !is_indefinite;
  if (related != nullptr)
    return iterate({form.space().ranks(), related->matrix,
                    related->preconditioner(as_map(preconditioner)), settings.monitor},
                   rhs, x, reduction, is_symmetric && related->keeps_symmetry, true);
  const std::optional<Preconditioner::OnUnknowns> own = preconditioner->on_unknowns();
  if (!own)
    return iterate(system_with(as_map(linearised.jacobian), as_map(preconditioner)), rhs, x,
                   reduction, is_symmetric, true);
  const IterationResult result =
      iterate(system_with(own->matrix, own->inverse), form.trial_space().test(rhs), x, reduction,
              is_symmetric, false);
  x = form.trial_space().function_of(x);
  return result;
}

IterationResult LinearSolver::iterate(const LinearSystem &system, const Vector &rhs, Vector &x,
                                      const double reduction, const bool is_symmetric,
                                      const bool has_scales) const
{
  const auto limit = [&](const int fallback)
  { return static_cast<unsigned>(settings.max_iterations.value_or(fallback)); };
  if (preconditioner->kind == Kind::stationary)
    return stationary_iteration(system, rhs, x, {reduction, limit(most_stationary_iterations)});

  const bool is_near_direct =
      preconditioner->kind == Kind::exact || next_method() == LinearMethod::direct;
  const IterationGoal goal = {reduction,
                              limit(is_near_direct ? iterations_before_direct : most_iterations),
                              tolerable, iterations_before_tolerating};
  if (is_symmetric && preconditioner->kind == Kind::symmetric)
    return conjugate_gradients(system, rhs, x, goal);

  const bool is_incomplete = preconditioner->kind == Kind::incomplete;
  const unsigned cycle = is_incomplete ? long_cycle : short_cycle;
  const Preconditioning kind = is_incomplete ? Preconditioning::linear : Preconditioning::inexact;
  if (!has_scales || scales.are_all_one())
    return gmres(system, rhs, x, goal, cycle, kind);
  Vector scaled_rhs = rhs;
  scales.divide(scaled_rhs);
  Vector unscaled;
  const LinearSystem scaled = {system.ranks,
                               [&](const Vector &in, Vector &out)
                               {
                                 system.matrix(in, out);
                                 scales.divide(out);
                               },
                               [&](const Vector &in, Vector &out)
                               {
                                 scales.multiply(unscaled = in);
                                 system.preconditioner(unscaled, out);
                               },
                               system.monitor};
  return gmres(scaled, scaled_rhs, x, goal, cycle, kind);
}

unsigned LinearSolver::solve(const Vector &rhs, Vector &x, const double reduction,
                             const RelatedSystem *const related)
{
  if (!preconditioner)
    prepare();
  if (preconditioner->kind == Kind::exact && related == nullptr)
  {
    preconditioner->apply(rhs, x);
    if (!std::isfinite(norm(form.space().ranks(), x)))
      fail({Outcome::diverged, 1, NAN});
    if (preconditioner->has_solved(rhs, x))
      return 1;
  }

  const IterationResult result = iterate(rhs, x, reduction, related);
  if (result.outcome == Outcome::converged)
    return result.iterations;

  // Reaction can make a sound problem indefinite; diffusion alone cannot.
  const bool is_unsound = result.outcome == Outcome::indefinite && form.problem().traits.linear &&
                          !form.problem().traits.reactive;
  if (result.outcome == Outcome::indefinite && form.problem().traits.reactive &&
      !std::exchange(is_indefinite, true))
    return result.iterations + solve(rhs, x, reduction, related);
  const std::optional<LinearMethod> next = next_method();
  if (is_unsound || !next)
    fail(result);
  method = *next;
  prepare();
  return result.iterations + solve(rhs, x, reduction, related);
}

void LinearSolver::fail(const IterationResult &result) const
{
  std::string what = "the linear solver diverged";
  if (result.outcome == Outcome::indefinite)
    what = "the matrix is not positive definite";
  else if (result.outcome == Outcome::exhausted)
    what = fmt::format("the linear solver cut the residual only by {:.1e} in {} iterations",
                       result.reduction, result.iterations);

  std::string advice = "Try Solver/Linear = direct or auto, or more Solver/Max iterations.";
  if (form.problem().discretization->theta() > -1. && !form.has_safe_penalty())
    advice =
        "The cause is too small a penalty: raise Discretization/Penalty (2 is safe with Penalty "
        "scaling = degree), or use Method = nipg, which is stable for any penalty.";
  else if (result.outcome == Outcome::diverged && settings.step)
    advice = "Solver/Step must be below 2 / lambda_max: lower it, or set it to auto.";
  else if (result.outcome != Outcome::exhausted)
    advice = "Check that the diffusivity is positive. If the "
             "cells are badly shaped, raise Discretization/Penalty or use Method = nipg.";
  throw SharedFailure(what + ". " + advice);
}
} // namespace residua
