#pragma once

#include "operator/operator.h"
#include "solver/krylov.h"

namespace residua
{
/// Inverts a mass matrix that joins the cells. All ranks must make the same calls.
class MassSolver
{
public:
  explicit MassSolver(const Operator &form);

  /// The function x without fixed values for which (x, v) = rhs(v), by the method's mass matrix.
  Vector solve(const Vector &rhs) const;

  /// The same for (C x, v), with these capacities in the nodes.
  Vector solve(const Vector &rhs, const Vector &capacities) const;

  /// Does what Subspace::conform must.
  void project(double time, Vector &u) const;

private:
  /// `scales` precondition it.
  Vector iterate(const Vector &rhs, const LinearMap &mass, const Vector &scales, double reduction,
                 bool is_symmetric) const;

  const Operator &form;
  const Subspace &trial;
  Vector inverse_diagonal;
};
} // namespace residua
