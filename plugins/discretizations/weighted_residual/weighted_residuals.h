#pragma once

#include "strong_residual.h"

namespace residua
{
struct WeightedSolution
{
  std::vector<double> coefficients;
  /// In L2: of the residual in the domain, and on the boundary.
  std::array<double, 2> norms = {};
  unsigned newton_steps = 0;
};

/// Solves a steady scalar problem over a global basis, on one rank. The space gives the cells for
/// the quadrature. Newton's method starts from the best fit of `start`. Throws SharedFailure.
WeightedSolution solve_weighted(const Problem &problem, const GlobalBasis &basis,
                                const Space &space, const Formula &start, unsigned max_steps);
} // namespace residua
