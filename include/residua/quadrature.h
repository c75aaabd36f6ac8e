#pragma once

#include <vector>

namespace residua
{
/// A quadrature rule on [0,1], with rising points.
struct LineRule
{
  std::vector<double> points;
  std::vector<double> weights;
};

/// Exact to degree 2n - 1.
LineRule gauss_rule(unsigned n);

/// With the point 1; exact to degree 2n - 2.
LineRule right_radau_rule(unsigned n);

/// With the points 0 and 1; exact to degree 2n - 3.
LineRule lobatto_rule(unsigned n);

/// The Legendre polynomials that are orthonormal on [0,1].
double legendre(unsigned degree, double s);
} // namespace residua
