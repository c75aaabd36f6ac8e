#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <vector>

namespace residua
{
/// Entry k sums the squares of a cell's orthonormal Legendre coefficients whose largest index is k,
/// with a weight for each component. On a simplex, they are those of the modes of degree k.
std::vector<double> squared_shells(const CoarseMesh &mesh, int degree, const double *values,
                                   const std::vector<double> &weights);
} // namespace residua
