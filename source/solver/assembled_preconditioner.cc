#include "solver/assembled_preconditioner.h"

#include "solver/noise.h"

#include <algorithm>

namespace residua
{
namespace
{
LinearMap divide_by(Vector diagonal)
{
  return [diagonal = std::move(diagonal)](const Vector &rhs, Vector &x)
  {
    x.resize(rhs.size());
    std::transform(rhs.begin(), rhs.end(), diagonal.begin(), x.begin(), std::divides());
  };
}

Preconditioner::Kind kind_of(const LinearMethod method)
{
  if (method == LinearMethod::richardson || method == LinearMethod::jacobi)
    return Preconditioner::Kind::stationary;
  return method == LinearMethod::direct ? Preconditioner::Kind::exact
                                        : Preconditioner::Kind::symmetric;
}

class AssembledPreconditioner : public Preconditioner
{
public:
  AssembledPreconditioner(const LinearMethod method, const Linearisation &system,
                          const std::optional<double> step)
    : Preconditioner(kind_of(method))
    , trial(system.form.trial_space())
    , ranks(trial.space().ranks())
    , matrix(trial.preconditioners().assemble(*system.jacobian))
    , inverse(make_inverse(method, system, step))
    , lifted(lift(trial, inverse))
  {
  }

  void apply(const Vector &rhs, Vector &x) override { lifted(rhs, x); }

  /// A factorisation whose pivots have grown is useless without saying so. One that gains three
  /// digits, or all that round-off permits, is left to Newton's method, which measures the true
  /// residual anyway.
  bool has_solved(const Vector &rhs, const Vector &x) const override
  {
    const Vector tested = trial.test(rhs);
    Vector residual;
    multiply(*matrix, trial.of_function(x), residual);
    combine(-1., residual, 1., tested);
    const double size = norm(ranks, residual);
    const auto product = [&](const Vector &in, Vector &out) { multiply(*matrix, in, out); };
    return size <= 1e-3 * norm(ranks, tested) ||
           size <= round_off_in_product(ranks, product, trial.of_function(x));
  }

  std::optional<OnUnknowns> on_unknowns() const override
  {
    if (!trial.preconditioners().has_nodal_rows())
      return std::nullopt;
    return OnUnknowns{[this](const Vector &in, Vector &out) { multiply(*matrix, in, out); },
                      std::cref(inverse)};
  }

private:
  LinearMap make_inverse(const LinearMethod method, const Linearisation &system,
                         const std::optional<double> step) const
  {
    if (method == LinearMethod::richardson)
      return damped([](const Vector &rhs, Vector &x) { x = rhs; }, step);
    if (method == LinearMethod::jacobi)
      return damped(divide_by(diagonal_of(*matrix)), step);

    // The matrix itself must stay singular, or an iteration would converge to another solution.
    SparseMatrix regular = matrix;
    if (system.jacobian->is_floating)
      pin_constant(*(regular = trial.preconditioners().assemble(*system.jacobian)));
    const Space &space = trial.space();
    // Below this, MUMPS takes longer to start than KLU to finish.
    constexpr std::size_t worth_mumps = 1000;
    if (method == LinearMethod::direct)
      return as_map<SparseInverse>(
          factorise(regular, space.dimension() == 1 || trial.global_size() < worth_mumps
                                 ? Factoriser::serial
                                 : Factoriser::frontal));
    return as_map<SparseInverse>(algebraic_multigrid(
        regular,
        trial.preconditioners().has_nodal_rows() ? static_cast<int>(space.components()) : 1,
        method == LinearMethod::multigrid ? AlgebraicLevels::many : AlgebraicLevels::two));
  }

  /// The iteration converges for steps below 2 / lambda_max, and a Ritz value is a little too
  /// small.
  LinearMap damped(const LinearMap &undamped, const std::optional<double> given_step) const
  {
    Vector product;
    const auto iteration_matrix = [&](const Vector &x, Vector &result)
    {
      multiply(*matrix, x, product);
      undamped(product, result);
    };
    constexpr unsigned arnoldi_steps = 40;
    const double step =
        given_step ? *given_step
                   : 1.9 / ritz_range<double>(ranks, iteration_matrix,
                                              noise<double>(ranks, trial.size()), arnoldi_steps)
                               .greatest;
    return [undamped, step](const Vector &rhs, Vector &x)
    {
      undamped(rhs, x);
      assign(x, step, x);
    };
  }

  const Subspace &trial;
  Communicator ranks;
  SparseMatrix matrix;
  LinearMap inverse;
  LinearMap lifted;
};
} // namespace

std::unique_ptr<Preconditioner> assembled_preconditioner(const LinearMethod method,
                                                         const Linearisation &system,
                                                         const std::optional<double> step)
{
  return std::make_unique<AssembledPreconditioner>(method, system, step);
}
} // namespace residua
