#pragma once

#include "solver/dense.h"

#include <residua/time_scheme.h>

namespace residua
{
/// The integral over [0,1] of L_i' L_k, for the orthonormal Legendre polynomials.
double legendre_slope(unsigned i, unsigned k);

/// A Galerkin method in time, as matrices. On a step, U(s) = u_old + the sum of phi_j(s) Z_j, where
/// phi_j is L_j, less a multiple of L_(q+1) if U must start at u_old. The equations are
///   sum_j derivative_ij M Z_j / tau + sum_k w_k L_i(s_k) c(U(s_k), .) = 0.
struct TimeBasis
{
  explicit TimeBasis(GalerkinMethod method);

  /// All phi_j(s).
  std::vector<double> trial(double s) const;

  /// w_k L_i(s_k) for all i.
  std::vector<double> test(std::size_t k) const;

  const GalerkinMethod method;
  const unsigned size;
  DenseMatrix derivative;

  /// The right Radau points, and the matrix from a polynomial's values there to its Z_j.
  const std::vector<double> nodes;
  DenseMatrix from_nodes;

  /// In the basis of the columns of `from_chain`, `derivative` differs only in its last column from
  /// gamma times the lower bidiagonal matrix of ones, which has the same determinant.
  double gamma = 1.;
  DenseMatrix from_chain;
  DenseMatrix to_chain;
};
} // namespace residua
