#include "time/time_basis.h"

#include <cmath>

namespace residua
{
double legendre_slope(const unsigned i, const unsigned k)
{
  return k < i && (i - k) % 2 == 1 ? 2. * std::sqrt((2. * i + 1.) * (2. * k + 1.)) : 0.;
}

TimeBasis::TimeBasis(GalerkinMethod method_)
  : method(std::move(method_))
  , size(method.degree + 1)
  , derivative(zero_matrix(size, size))
  , nodes(right_radau_rule(size).points)
  , from_chain(derivative)
{
  for (const double s : nodes)
    from_nodes.push_back(trial(s));
  from_nodes = inverse(from_nodes);

  const std::vector<double> at_end = trial(1.);
  for (unsigned i = 0; i < size; ++i)
    for (unsigned j = 0; j < size; ++j)
      derivative[i][j] = legendre(i, 1.) * at_end[j] - legendre_slope(i, j);

  // The determinant is the leading term of the denominator of a Pade approximation of exp.
  for (unsigned k = 0; k < size; ++k)
    gamma *= std::pow(size + k + (method.continuous ? 1 : 0), 1. / size);

  std::vector<double> link(size);
  link.back() = 1.;
  for (unsigned k = 0; k < size; ++k)
  {
    const std::vector<double> image = derivative * link;
    for (unsigned i = 0; i < size; ++i)
    {
      from_chain[i][k] = link[i];
      link[i] = image[i] / gamma - link[i];
    }
  }
  to_chain = inverse(from_chain);
}

std::vector<double> TimeBasis::trial(const double s) const
{
  const double top = method.continuous ? legendre(size, s) / legendre(size, 0.) : 0.;
  std::vector<double> values(size);
  for (unsigned j = 0; j < size; ++j)
    values[j] = legendre(j, s) - legendre(j, 0.) * top;
  return values;
}

std::vector<double> TimeBasis::test(const std::size_t k) const
{
  std::vector<double> values(size);
  for (unsigned i = 0; i < size; ++i)
    values[i] = method.rule.weights[k] * legendre(i, method.rule.points[k]);
  return values;
}
} // namespace residua
