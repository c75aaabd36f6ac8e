#include "solver/linear_solver.h"

#include "solver/block_ilu.h"
#include "solver/free_constant.h"
#include "solver/multigrid.h"
#include "solver/noise.h"
#include "solver/sparse_matrix.h"
#include "solver/two_level.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
using Method = LinearSettings::Method;
using Outcome = IterationResult::Outcome;

/// Whether on every cell, convection between two nodes is not much stronger than diffusion or the
/// added mass, and reactions tie the components no tighter than the latter.
bool is_diffusive(const Jacobian<double> &jacobian)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  bool diffusive = jacobian.integration.viscous && !jacobian.viscosity;
  for (unsigned b = 0; diffusive && b < batches.size(); ++b)
    for (unsigned c = 0; c < m; ++c)
    {
      const PointMatrix<double> &matrix = jacobian.cells[b];
      Pack diffusion = 0.;
      Pack convection = 0.;
      for (unsigned row = m + c; row < (space.dimension() + 1) * m; row += m)
      {
        diffusion += abs(matrix.integral(row, row));
        convection += abs(matrix.integral(row, c)) + abs(matrix.integral(c, row));
      }
      Pack coupling = 0.;
      for (unsigned other = 0; jacobian.shift && other < m; ++other)
        coupling += other != c ? abs(matrix.integral(c, other)) : 0.;
      const Pack mass = jacobian.added_mass(b);
      diffusive = diffusive &&
                  all_lanes((convection < 2. * diffusion + 2. * mass / (batches[b].degree + 1)) &
                            (coupling <= 2. * (mass + diffusion)));
    }
  return !space.ranks().any(!diffusive);
}

/// The most unknowns that `auto` gives a direct solver.
std::size_t direct_limit(const int dimension)
{
  return dimension == 3 ? 30000 : 300000;
}

SparseMatrix assemble(Jacobian<double> &jacobian)
{
  SparseMatrix matrix = to_sparse(BlockMatrix(jacobian));
  if (jacobian.is_floating)
    pin_constant(*matrix);
  return matrix;
}

LinearMap inverse_diagonal(Jacobian<double> &jacobian)
{
  BlockMatrix blocks(jacobian);
  Vector diagonal;
  for (unsigned cell = 0; cell < jacobian.space->mesh().owned; ++cell)
    for (std::size_t i = 0; i < blocks.size(cell); ++i)
      diagonal.push_back(blocks.find(cell, cell)[i * (blocks.size(cell) + 1)]);
  return [diagonal](const Vector &rhs, Vector &x)
  {
    x.resize(rhs.size());
    std::transform(rhs.begin(), rhs.end(), diagonal.begin(), x.begin(), std::divides());
  };
}
} // namespace

LinearSettings::LinearSettings(Parameters &section)
  : method(section.option<Method>("Linear",
                                  {{"auto", Method::automatic},
                                   {"multigrid", Method::multigrid},
                                   {"block-ilu", Method::block_ilu},
                                   {"two-level-ilu", Method::two_level_ilu},
                                   {"direct", Method::direct},
                                   {"richardson", Method::richardson},
                                   {"jacobi", Method::jacobi},
                                   {"aggregation", Method::aggregation}},
                                  "auto: direct for small systems, multigrid where diffusion "
                                  "dominates, else block-ilu. The last three are for comparison."))
  , max_iterations(section.integer_or_auto(
        "Max iterations", 1, 1000000000,
        "For one linear solve. auto: 2000, but a million for richardson and jacobi."))
  , step(section.positive_or_auto(
        "Step", "The factor of the correction in richardson and jacobi. auto: 1.9 / lambda_max."))
{
}

LinearSolver::LinearSolver(const LinearSettings &settings_, const Operator &form_, const Vector &u_,
                           const double time_)
  : LinearSolver(settings_, form_, u_, time_, linearise(form_, u_, time_))
{
}

LinearSolver::LinearSolver(const LinearSettings &settings_, const Operator &form_, const Vector &u_,
                           const double time_, Jacobian<double> jacobian_)
  : settings(settings_)
  , form(form_)
  , u(u_)
  , time(time_)
  , matrix(std::make_shared<Jacobian<double>>(std::move(jacobian_)))
  , method(settings.method == Method::automatic ? choose() : settings.method)
  , scales(form)
{
}

Method LinearSolver::choose() const
{
  const Space &space = form.space();
  constexpr std::size_t small = 400;
  if (space.dimension() == 1 || space.global_size() <= small)
    return Method::direct;
  return is_diffusive(*matrix) ? Method::multigrid : Method::block_ilu;
}

void LinearSolver::add_coarse_level()
{
  const Space &space = form.space();
  const std::size_t means = space.ranks().count(space.mesh().owned) * space.components();
  if (settings.method == Method::automatic && method == Method::block_ilu &&
      means <= direct_limit(space.dimension()))
    method = Method::two_level_ilu;
}

bool LinearSolver::is_direct_affordable() const
{
  return form.space().global_size() <= direct_limit(form.space().dimension());
}

bool LinearSolver::may_fall_back() const
{
  return settings.method == Method::automatic && !settings.max_iterations &&
         method != Method::direct &&
         (is_direct_affordable() || (method == Method::multigrid && !matrix->is_symmetric));
}

void LinearSolver::prepare()
{
  preconditioner = nullptr;
  switch (method)
  {
  case Method::automatic:
  case Method::multigrid:
    if (!matrix->integration.viscous)
      throw ComputationError(
          "multigrid needs an equation with diffusion. Use Solver/Linear = auto.");
    preconditioner = multigrid(form, u, time, matrix, best_precision(*matrix));
    return;
  case Method::block_ilu:
    preconditioner = as_map(std::make_shared<BlockIlu>(BlockMatrix(*matrix)));
    break;
  case Method::two_level_ilu:
    preconditioner = two_level_ilu(matrix);
    break;
  case Method::direct:
    preconditioner = as_map<SparseInverse>(factorise(
        assemble(*matrix), form.space().dimension() == 1 || form.space().global_size() < 1000
                               ? Factoriser::serial
                               : Factoriser::frontal));
    break;
  case Method::richardson:
    preconditioner = damped([](const Vector &rhs, Vector &x) { x = rhs; });
    break;
  case Method::jacobi:
    preconditioner = damped(inverse_diagonal(*matrix));
    break;
  case Method::aggregation:
    preconditioner =
        as_map<SparseInverse>(algebraic_multigrid(assemble(*matrix), 1, AlgebraicLevels::two));
    break;
  }
  check_stability();
}

LinearMap LinearSolver::damped(const LinearMap &inverse) const
{
  Vector product;
  const auto iteration_matrix = [&](const Vector &x, Vector &result)
  {
    matrix->apply(x, product);
    inverse(product, result);
  };
  constexpr unsigned arnoldi_steps = 40;
  const double step = settings.step
                          ? *settings.step
                          : 1.9 / ritz_range<double>(form.space().ranks(), iteration_matrix,
                                                     noise<double>(form.space()), arnoldi_steps)
                                      .greatest;
  return [inverse, step](const Vector &rhs, Vector &x)
  {
    inverse(rhs, x);
    assign(x, step, x);
  };
}

LinearSystem LinearSolver::system_with(const LinearMap &inverse) const
{
  const auto product = [this](const Vector &x, Vector &result) { matrix->apply(x, result); };
  if (!matrix->is_floating || !matrix->is_symmetric)
    return {form.space().ranks(), product, inverse};
  // Round-off must not pile up in the constants, which the matrix does not see.
  return {form.space().ranks(), product,
          [this, inverse, balanced = Vector()](const Vector &rhs, Vector &x) mutable
          {
            remove_constant(form.space(), balanced = rhs);
            inverse(balanced, x);
            remove_constant(form.space(), x);
          }};
}

/// An unstable method has a solution too, but it is no approximation. Conjugate gradients find out.
void LinearSolver::check_stability() const
{
  if (!matrix->is_symmetric || !matrix->integration.viscous || form.has_safe_penalty())
    return;
  Vector rhs;
  matrix->apply(noise<double>(form.space()), rhs);
  Vector x;
  const IterationResult result = conjugate_gradients(
      system_with(multigrid(form, u, time, matrix, Precision::full)), rhs, x, {1e-8, 200});
  if (result.outcome == Outcome::indefinite)
    fail(result);
}

IterationResult LinearSolver::iterate(const Vector &rhs, Vector &x, const double reduction,
                                      const RelatedSystem *const related) const
{
  const LinearSystem system = related != nullptr
                                  ? LinearSystem{form.space().ranks(), related->matrix,
                                                 related->preconditioner(preconditioner)}
                                  : system_with(preconditioner);
  if (method == Method::richardson || method == Method::jacobi)
    return stationary_iteration(
        system, rhs, x,
        {reduction, static_cast<unsigned>(settings.max_iterations.value_or(1000000))});

  const int patience =
      method == Method::direct || (may_fall_back() && is_direct_affordable()) ? 100 : 2000;
  const IterationGoal goal = {
      reduction, static_cast<unsigned>(settings.max_iterations.value_or(patience)), tolerable, 80};
  const bool is_ilu = method == Method::block_ilu || method == Method::two_level_ilu;
  if (matrix->is_symmetric && method != Method::direct && !is_ilu &&
      (related == nullptr || related->keeps_symmetry))
    return conjugate_gradients(system, rhs, x, goal);

  const unsigned cycle = is_ilu ? 150 : 40;
  const Preconditioning kind = is_ilu ? Preconditioning::linear : Preconditioning::inexact;
  if (scales.are_all_one())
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
                               }};
  return gmres(scaled, scaled_rhs, x, goal, cycle, kind);
}

unsigned LinearSolver::solve(const Vector &rhs, Vector &x, const double reduction,
                             const RelatedSystem *const related)
{
  if (!preconditioner)
    prepare();
  if (method == Method::direct && related == nullptr)
  {
    preconditioner(rhs, x);
    if (!std::isfinite(norm(form.space().ranks(), x)))
      fail({Outcome::diverged, 1, NAN});
    return 1;
  }

  const IterationResult result = iterate(rhs, x, reduction, related);
  if (result.outcome == Outcome::converged)
    return result.iterations;

  // Reaction can make a sound problem indefinite; diffusion alone cannot.
  const bool is_unsound = result.outcome == Outcome::indefinite && form.problem().traits.linear &&
                          !form.problem().traits.reactive;
  if (is_unsound || !may_fall_back())
    fail(result);
  method = is_direct_affordable() ? Method::direct : Method::block_ilu;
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
  if (form.problem().method->theta() > -1. && !form.has_safe_penalty())
    advice =
        "The cause is too small a penalty: raise Discretization/Penalty (2 is safe with Penalty "
        "scaling = degree), or use Method = nipg, which is stable for any penalty.";
  else if (result.outcome == Outcome::diverged && settings.step)
    advice = "Solver/Step must be below 2 / lambda_max: lower it, or set it to auto.";
  else if (result.outcome != Outcome::exhausted)
    advice = "Check that the diffusivity is positive. If the "
             "cells are badly shaped, raise Discretization/Penalty or use Method = nipg.";
  throw ComputationError(what + ". " + advice);
}
} // namespace residua
