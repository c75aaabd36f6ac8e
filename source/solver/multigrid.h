#pragma once

#include "operator/jacobian.h"
#include "operator/operator.h"
#include "solver/krylov.h"

namespace residua
{
enum class Precision
{
  single,
  full
};

/// Single precision pays on large problems whose coefficients it can tell apart.
Precision best_precision(const Jacobian<double> &jacobian);

/// One V-cycle of hp-multigrid for a diffusive operator. Each level halves every cell's degree and
/// discretises the equation anew, down to degree 1; then come the continuous functions of degree 1.
/// `jacobian` is that of `form` at u.
LinearMap multigrid(const Operator &form, const Vector &u, double time,
                    const std::shared_ptr<Jacobian<double>> &jacobian, Precision precision);

/// For continuous elements on boxes: that cycle for the discontinuous form, made continuous again.
/// The penalty bounds what this changes, whatever h and p (Nepomnyaschikh's fictitious space).
LinearMap multigrid_with_jumps(const Operator &form, const Vector &u, double time,
                               const Jacobian<double> &jacobian);
} // namespace residua
