#pragma once

#include <vector>

namespace residua
{
/// Entry k sums the squares of a cell's orthonormal Legendre coefficients whose largest index is k,
/// with a weight for each component.
std::vector<double> squared_shells(int dimension, int degree, const double *values,
                                   const std::vector<double> &weights);
} // namespace residua
