#pragma once

#include "problem/quantity_sections.h"
#include "quadrature/data_search.h"

namespace residua
{
/// Gauss points a direction beyond p + 1, enough for the square of a polynomial and more.
inline constexpr int extra_points_of_quantities = 2;

/// This rank's cells or faces on which a quantity lies.
std::vector<Region> support_of(const QuantitySection &quantity, const Space &space);
} // namespace residua
