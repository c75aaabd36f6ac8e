#pragma once

#include "operator/sampler.h"
#include "solver/krylov.h"

namespace residua
{
/// Makes any vector of the Space a function of the form's method: its L2 projection, among those
/// with the boundary values of that time. All ranks must call it.
void conform(const Operator &form, double time, Vector &u);

/// The projection of an initial condition, or for continuous elements its interpolant, with the
/// projection's errors. All ranks must call it.
Projection initial_state(const Operator &form, const Formula &formula);

/// Inverts the mass matrix of continuous elements. All ranks must make the same calls.
class ContinuousMass
{
public:
  explicit ContinuousMass(const Operator &form);

  /// The function x that is 0 in the fixed nodes, with (x, v) = rhs(v) by the method's mass matrix.
  Vector solve(const Vector &rhs) const;

  /// The same by the plain L2 product, with an error that is round-off beside `scale`, a
  /// functional.
  Vector solve_plain(const Vector &rhs, const Vector &scale) const;

private:
  Vector iterate(const Vector &rhs, const LinearMap &mass, double reduction,
                 bool is_symmetric) const;

  const Operator &form;
  /// Roughly the inverse of the consistent matrix's diagonal.
  Vector inverse_diagonal;
};
} // namespace residua
