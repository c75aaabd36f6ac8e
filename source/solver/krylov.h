#pragma once

#include "solver/solve_monitor.h"
#include "space/vector.h"

#include <complex>
#include <functional>
#include <memory>

namespace residua
{
/// Sets its second argument to a matrix times the first.
template <typename Number>
using BasicLinearMap = std::function<void(const BasicVector<Number> &, BasicVector<Number> &)>;
using LinearMap = BasicLinearMap<double>;

template <typename Matrix>
LinearMap as_map(const std::shared_ptr<Matrix> &matrix)
{
  return [matrix](const Vector &x, Vector &product) { matrix->apply(x, product); };
}

struct LinearSystem
{
  Communicator ranks;
  LinearMap matrix;
  LinearMap preconditioner;
  /// Null for none.
  SolveMonitor *monitor = nullptr;
};

struct IterationGoal
{
  /// Of the residual's Euclidean norm.
  double reduction = 0.;
  unsigned max_iterations = 0;
  /// This one will do once `patience` iterations are spent.
  double tolerable = 0.;
  unsigned patience = 0;

  bool is_met(const double found, const unsigned iterations) const
  {
    return found <= reduction || (iterations >= patience && found <= tolerable);
  }
};

struct IterationResult
{
  enum class Outcome
  {
    converged,
    exhausted,
    diverged,
    indefinite
  };

  Outcome outcome = Outcome::converged;
  unsigned iterations = 0;
  double reduction = 1.;
};

// All start from x = 0, and give the preconditioner vectors of length at most about 1.

IterationResult conjugate_gradients(const LinearSystem &system, const Vector &rhs, Vector &x,
                                    IterationGoal goal);

enum class Preconditioning
{
  linear,
  /// As in single precision. GMRES then keeps the preconditioned vectors too.
  inexact
};

/// Preconditioned from the right. It restarts after `longest_cycle` iterations.
IterationResult gmres(const LinearSystem &system, const Vector &rhs, Vector &x, IterationGoal goal,
                      unsigned longest_cycle, Preconditioning preconditioning);

/// x += preconditioner(residual)
IterationResult stationary_iteration(const LinearSystem &system, const Vector &rhs, Vector &x,
                                     IterationGoal goal);

struct SpectrumBounds
{
  /// Of the moduli.
  double least = 0.;
  double greatest = 0.;
  /// The largest imaginary part.
  double imaginary = 0.;
};

/// The Ritz values after Arnoldi steps from `start`.
template <typename Number>
std::vector<std::complex<double>> ritz_values(const Communicator &ranks,
                                              const BasicLinearMap<Number> &matrix,
                                              BasicVector<Number> start, unsigned steps);

/// Of those values.
template <typename Number>
SpectrumBounds ritz_range(const Communicator &ranks, const BasicLinearMap<Number> &matrix,
                          BasicVector<Number> start, const unsigned steps)
{
  const std::vector<std::complex<double>> values =
      ritz_values(ranks, matrix, std::move(start), steps);
  SpectrumBounds bounds = {std::abs(values[0]), std::abs(values[0]), 0.};
  for (const std::complex<double> value : values)
    bounds = {std::min(bounds.least, std::abs(value)), std::max(bounds.greatest, std::abs(value)),
              std::max(bounds.imaginary, value.imag())};
  return bounds;
}

/// What the rounding of x alone leaves of the norm of a residual. On thin cells it may exceed the
/// right-hand side, though x is right to many digits.
double round_off_in_product(const Communicator &ranks, const LinearMap &matrix, Vector x);
} // namespace residua
