#pragma once

#include "space/vector.h"

#include <functional>

namespace residua
{
/// Sets its second argument to a matrix times the first.
template <typename Number>
using BasicLinearMap = std::function<void(const BasicVector<Number> &, BasicVector<Number> &)>;
using LinearMap = BasicLinearMap<double>;

struct LinearSystem
{
  Communicator ranks;
  LinearMap matrix;
  LinearMap preconditioner;
};

struct IterationGoal
{
  /// Of the residual's Euclidean norm.
  double reduction = 0.;
  unsigned max_iterations = 0;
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

/// Preconditioned from the right. It restarts after `longest_cycle` iterations, and also once a
/// cycle has gained `cycle_reduction`, below which an inexact preconditioner would mislead it.
IterationResult gmres(const LinearSystem &system, const Vector &rhs, Vector &x, IterationGoal goal,
                      unsigned longest_cycle, double cycle_reduction);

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

/// Of the Ritz values after Arnoldi steps from `start`.
template <typename Number>
SpectrumBounds ritz_range(const Communicator &ranks, const BasicLinearMap<Number> &matrix,
                          BasicVector<Number> start, unsigned steps);
} // namespace residua
