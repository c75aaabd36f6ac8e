#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <vector>

namespace residua
{
/// For each component and direction. A coefficient takes the greatest of the directions in which
/// its index is largest; a simplex takes the first.
using ShellWeights = std::vector<Coordinates>;

/// Entry k sums the squares of a cell's orthonormal Legendre coefficients whose largest index is k,
/// with their weights. On a simplex, they are those of the modes of degree k.
std::vector<double> squared_shells(const CoarseMesh &mesh, int degree, const double *values,
                                   const ShellWeights &weights);
} // namespace residua
