#pragma once

#include "operator/jacobian.h"

/// A cell's block of a diffusion operator, taken for a sum of 1D operators.
namespace residua
{
/// What a face adds to a 1D operator: penalty u v + consistency (u' v + u v').
struct EndTerms
{
  double penalty = 0.;
  double consistency = 0.;
};

/// As [owned cell][component][face number], from the faces for which takes(face, component).
template <typename Number>
std::vector<std::array<EndTerms, 6>>
end_terms(const Jacobian<Number> &jacobian, const std::function<bool(unsigned, unsigned)> &takes);

/// -u'' on n nodes, with end terms that are rounded so that few problems have to be solved. n comes
/// first.
using LineProblem = std::array<int, 5>;

/// From the terms at both ends, and the factor of -u''.
LineProblem line_problem(unsigned n, const EndTerms *ends, double stiffness);

const EigenBasis &line_modes(const LineProblem &problem);
} // namespace residua
