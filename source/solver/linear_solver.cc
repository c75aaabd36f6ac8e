#include "solver/linear_solver.h"

#include "base/shared_failure.h"
#include "solver/free_constant.h"
#include "solver/multigrid.h"
#include "solver/noise.h"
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
  const BlockMatrix blocks(jacobian);
  if (jacobian.continuity)
    return to_sparse(NodalMatrix(blocks, jacobian.continuity->basis), *jacobian.continuity,
                     jacobian.lumped_shift);
  return jacobian.space->has_simplices() ? to_sparse(blocks.on_modes()) : to_sparse(blocks);
}

bool roughly_solves(const Epetra_CrsMatrix &matrix, const Communicator &ranks, const Vector &rhs,
                    const Vector &x)
{
  Vector residual;
  multiply(matrix, x, residual);
  combine(-1., residual, 1., rhs);
  return norm(ranks, residual) <= 1e-3 * norm(ranks, rhs);
}

LinearMap divide_by(Vector diagonal)
{
  return [diagonal = std::move(diagonal)](const Vector &rhs, Vector &x)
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
  , unknowns(form)
  , scales(form)
{
}

Method LinearSolver::choose() const
{
  const Space &space = form.space();
  // In 2D a direct solver long keeps up with what continuous elements, or steady diffusion on
  // triangles, have instead.
  const bool is_sparse =
      space.dimension() == 2 &&
      (form.continuity() || (space.has_simplices() && space.components() == 1 && !matrix->shift));
  const std::size_t small = is_sparse ? 30000 : 400;
  if (space.dimension() == 1 || form.unknowns() <= small)
    return Method::direct;
  // A few cells of many degrees leave the multigrid's packs half empty, and in a time step ILU
  // needs few iterations on them.
  constexpr std::size_t few_cells = 500;
  const auto [lowest, highest] = space.degree_range();
  if (matrix->shift && form.problem().regime == Regime::unsteady && space.dimension() == 2 &&
      space.components() == 1 && !form.continuity() && highest > lowest + 1 &&
      space.ranks().count(space.mesh().owned) <= few_cells)
    return Method::block_ilu;
  if (is_diffusive(*matrix))
    return Method::multigrid;
  if (form.continuity())
    return is_direct_affordable() ? Method::direct : Method::multigrid;
  return Method::block_ilu;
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
  return form.unknowns() <= direct_limit(form.space().dimension());
}

bool LinearSolver::may_fall_back() const
{
  return settings.method == Method::automatic && !settings.max_iterations &&
         method != Method::direct &&
         (is_direct_affordable() ||
          (method == Method::multigrid && !matrix->is_symmetric && !form.continuity()));
}

void LinearSolver::prepare()
{
  preconditioner = assembled_inverse = nullptr;
  assembled.reset();
  const bool is_ilu = method == Method::block_ilu || method == Method::two_level_ilu;
  if (is_ilu && form.continuity())
    throw SharedFailure("continuous elements have no blocks for ILU. Use Solver/Linear = auto.");
  if (form.continuity() && method == Method::multigrid && !form.space().has_simplices() &&
      form.space().degree_range()[1] > 1 && is_diffusive(*matrix))
    preconditioner = multigrid_with_jumps(form, u, time, *matrix);
  else if (form.continuity() || !(is_ilu || method == Method::multigrid))
    prepare_assembled();
  else if (method == Method::block_ilu)
    preconditioner = block_ilu(form, BlockMatrix(*matrix));
  else if (is_ilu || form.space().has_simplices())
    preconditioner = two_level_ilu(form, matrix, !is_ilu);
  else if (matrix->integration.viscous)
    preconditioner = multigrid(form, u, time, matrix, best_precision(*matrix));
  else
    throw SharedFailure("multigrid needs an equation with diffusion. Use Solver/Linear = auto.");
  check_stability();
}

void LinearSolver::prepare_assembled()
{
  const Space &space = form.space();
  if (space.ranks().count(unknowns.size()) == 0)
  {
    method = Method::direct;
    preconditioner = [](const Vector &rhs, Vector &x) { x.assign(rhs.size(), 0.); };
    return;
  }
  assembled = assemble(*matrix);
  // The matrix itself must stay singular, or an iteration would converge to another solution.
  const auto pinned = [&]
  {
    SparseMatrix copy = matrix->is_floating ? assemble(*matrix) : assembled;
    if (matrix->is_floating)
      pin_constant(*copy);
    return copy;
  };
  if (method == Method::direct)
    assembled_inverse = as_map<SparseInverse>(factorise(
        pinned(), space.dimension() == 1 || form.unknowns() < 1000 ? Factoriser::serial
                                                                   : Factoriser::frontal));
  else if (method == Method::richardson)
    assembled_inverse = damped([](const Vector &rhs, Vector &x) { x = rhs; });
  else if (method == Method::jacobi)
    assembled_inverse = damped(divide_by(diagonal_of(*assembled)));
  else
    assembled_inverse = as_map<SparseInverse>(algebraic_multigrid(
        pinned(), form.continuity() ? static_cast<int>(space.components()) : 1,
        method == Method::multigrid ? AlgebraicLevels::many : AlgebraicLevels::two));
  preconditioner = unknowns.lift(assembled_inverse);
}

LinearMap LinearSolver::damped(const LinearMap &inverse) const
{
  Vector product;
  const auto iteration_matrix = [&](const Vector &x, Vector &result)
  {
    multiply(*assembled, x, product);
    inverse(product, result);
  };
  constexpr unsigned arnoldi_steps = 40;
  const Communicator &ranks = form.space().ranks();
  const double step =
      settings.step ? *settings.step
                    : 1.9 / ritz_range<double>(ranks, iteration_matrix,
                                               noise<double>(ranks, unknowns.size()), arnoldi_steps)
                                .greatest;
  return [inverse, step](const Vector &rhs, Vector &x)
  {
    inverse(rhs, x);
    assign(x, step, x);
  };
}

LinearSystem LinearSolver::system_with(const LinearMap &product, const LinearMap &inverse) const
{
  const Communicator &ranks = form.space().ranks();
  if (!matrix->is_floating || !matrix->is_symmetric)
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

/// An unstable method has a solution too, but it is no approximation. Conjugate gradients find out.
void LinearSolver::check_stability() const
{
  if (!matrix->is_symmetric || !matrix->integration.viscous || form.has_safe_penalty() ||
      form.continuity())
    return;
  Vector rhs;
  matrix->apply(unknowns.function_of(noise<double>(form.space().ranks(), unknowns.size())), rhs);
  const LinearMap inverse = form.space().has_simplices()
                                ? unknowns.lift([](const Vector &in, Vector &out) { out = in; })
                                : multigrid(form, u, time, matrix, Precision::full);
  Vector x;
  const IterationResult result =
      conjugate_gradients(system_with(as_map(matrix), inverse), rhs, x, {1e-8, 200});
  if (result.outcome == Outcome::indefinite)
    fail(result);
}

IterationResult LinearSolver::iterate(const Vector &rhs, Vector &x, const double reduction,
                                      const RelatedSystem *const related) const
{
  if (related != nullptr)
    return iterate({form.space().ranks(), related->matrix, related->preconditioner(preconditioner),
                    settings.monitor},
                   rhs, x, reduction, matrix->is_symmetric && related->keeps_symmetry, true);
  if (!form.continuity() || !assembled)
    return iterate(system_with(as_map(matrix), preconditioner), rhs, x, reduction,
                   matrix->is_symmetric, true);
  const LinearMap product = [this](const Vector &in, Vector &out)
  { multiply(*assembled, in, out); };
  const IterationResult result =
      iterate(system_with(product, assembled_inverse), unknowns.test(rhs), x, reduction,
              matrix->is_symmetric, false);
  x = unknowns.function_of(x);
  return result;
}

IterationResult LinearSolver::iterate(const LinearSystem &system, const Vector &rhs, Vector &x,
                                      const double reduction, const bool is_symmetric,
                                      const bool has_scales) const
{
  if (method == Method::richardson || method == Method::jacobi)
    return stationary_iteration(
        system, rhs, x,
        {reduction, static_cast<unsigned>(settings.max_iterations.value_or(1000000))});

  const int patience =
      method == Method::direct || (may_fall_back() && is_direct_affordable()) ? 100 : 2000;
  const IterationGoal goal = {
      reduction, static_cast<unsigned>(settings.max_iterations.value_or(patience)), tolerable, 80};
  const bool is_ilu = method != Method::direct && !assembled &&
                      (method != Method::multigrid || form.space().has_simplices());
  if (is_symmetric && method != Method::direct && !is_ilu)
    return conjugate_gradients(system, rhs, x, goal);

  const unsigned cycle = is_ilu ? 150 : 40;
  const Preconditioning kind = is_ilu ? Preconditioning::linear : Preconditioning::inexact;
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
  if (method == Method::direct && related == nullptr)
  {
    preconditioner(rhs, x);
    if (!std::isfinite(norm(form.space().ranks(), x)))
      fail({Outcome::diverged, 1, NAN});
    // A factorisation whose pivots have grown is useless without saying so. It may still
    // precondition.
    if (!assembled || roughly_solves(*assembled, form.space().ranks(), unknowns.test(rhs),
                                     unknowns.of_function(x)))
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
  throw SharedFailure(what + ". " + advice);
}
} // namespace residua
