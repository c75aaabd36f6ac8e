#include <residua/quadrature.h>

#include <deal.II/base/polynomial.h>

#include <cmath>

namespace residua
{
namespace
{
/// P_k(2 s - 1)
long double standard_legendre(const unsigned k, const long double s)
{
  return dealii::Polynomials::jacobi_polynomial_value(k, 0, 0, s);
}

/// In (0,1), for the weight (1 - s)^alpha s^beta.
std::vector<long double> jacobi_roots(const unsigned n, const int alpha, const int beta)
{
  return dealii::Polynomials::jacobi_polynomial_roots<long double>(n, alpha, beta);
}

template <typename Weight>
LineRule rule_of(const std::vector<long double> &points, const Weight &weight)
{
  LineRule rule;
  for (const long double s : points)
  {
    rule.points.push_back(static_cast<double>(s));
    rule.weights.push_back(static_cast<double>(weight(s)));
  }
  return rule;
}
} // namespace

LineRule gauss_rule(const unsigned n)
{
  return rule_of(jacobi_roots(n, 0, 0), [&](const long double s)
                 { return 4 * s * (1 - s) / std::pow(n * standard_legendre(n - 1, s), 2); });
}

LineRule right_radau_rule(const unsigned n)
{
  std::vector<long double> points = jacobi_roots(n - 1, 1, 0);
  points.push_back(1.);
  return rule_of(points, [&](const long double s)
                 { return s / std::pow(n * standard_legendre(n - 1, s), 2); });
}

LineRule lobatto_rule(const unsigned n)
{
  std::vector<long double> points = jacobi_roots(n - 2, 1, 1);
  points.insert(points.begin(), 0.);
  points.push_back(1.);
  return rule_of(points, [&](const long double s)
                 { return 1 / (n * (n - 1) * std::pow(standard_legendre(n - 1, s), 2)); });
}

double legendre(const unsigned degree, const double s)
{
  return static_cast<double>(std::sqrt(2.L * degree + 1) * standard_legendre(degree, s));
}
} // namespace residua
