#pragma once

#include "solver/linear_solver.h"

namespace residua
{
/// The least and the greatest modulus of a matrix's eigenvalues.
using EigenvalueRange = std::array<double, 2>;

EigenvalueRange mass_spectrum(const Operator &form);

/// Of the Jacobian of `form` at u. The 0 that belongs to a free constant is left out.
EigenvalueRange stiffness_spectrum(const Operator &form, const Vector &u, double time);
} // namespace residua
