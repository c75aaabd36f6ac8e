#pragma once

#include "problem/problem.h"

namespace residua
{
/// Beyond 1D a point source has infinite energy, and in 1D no face follows the kink of one that
/// moves. So the norms' squares have the factor min(1, r / R)^(n + 2), at the distance r from the
/// nearest, in n dimensions. R is a tenth of the diameter. This is that factor in x and t; empty
/// for 1.
Formula fading_at_sources(const Problem &problem, const CoarseMesh &mesh);
} // namespace residua
