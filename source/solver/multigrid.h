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
/// discretises the equation anew, down to degree 1; then comes the VertexLevel.
/// `jacobian` is that of `form` at u.
LinearMap multigrid(const Operator &form, const Vector &u, double time,
                    const std::shared_ptr<Jacobian<double>> &jacobian, Precision precision);
} // namespace residua
