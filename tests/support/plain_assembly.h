#pragma once

#include "indicator/dual_norm.h"
#include "scenarios.h"

/// The mathematics point by point with deal.II's FEValues, on one rank. It takes only degrees and
/// offsets from a Space, and shares no code with the operator.
namespace residua
{
/// c(u, psi_i) for the basis of `test`, with the penalty of u's degrees.
Vector plain_residual(const Scenario &scenario, const Experiment &experiment, const Space &test);

/// c(u, v) for the functions with these nodal values; the experiment's own state plays no part. On
/// simplices, both are fitted by monomials in x, and it throws if they are not of total degree p.
double plain_form(const Scenario &scenario, const Experiment &experiment, const Vector &u,
                  const Vector &v);

/// The root of d^T G^-1 d for each cell, by a dense Gram matrix. If the constant is dropped, d is
/// first made to vanish on it, and keeps its values on the functions of mean zero.
std::vector<double> plain_dual_norms(const Experiment &experiment, const Space &test,
                                     const NormWeights &weights, const Vector &d,
                                     bool drop_constant);
} // namespace residua
