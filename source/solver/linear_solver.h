#pragma once

#include "operator/jacobian.h"
#include "operator/operator.h"

namespace residua
{
/// Solves systems with one Jacobian.
class LinearSolver
{
public:
  virtual ~LinearSolver() = default;

  /// Starts from 0, cuts the residual by `reduction`, and returns the number of iterations.
  /// Throws ComputationError if it cannot.
  virtual unsigned solve(const Vector &rhs, Vector &x, double reduction) = 0;
};

/// `Solver/Linear` and the keys that go with it.
class LinearSolverChoice
{
public:
  explicit LinearSolverChoice(Parameters &section);

  /// `jacobian`, which is that of `form` at u, must outlive the solver.
  std::unique_ptr<LinearSolver> make(const Operator &form, const Vector &u, double time,
                                     Jacobian<double> &jacobian) const;
};
} // namespace residua
