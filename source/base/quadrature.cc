#include <residua/quadrature.h>

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
/// P_k(2 s - 1)
long double standard_legendre(const unsigned k, const long double s)
{
  long double previous = 0.;
  long double value = 1.;
  for (unsigned j = 0; j < k; ++j)
    previous = std::exchange(value, ((2 * j + 1) * (2 * s - 1) * value - j * previous) / (j + 1));
  return value;
}

/// Those in (0,1), for a polynomial of degree n whose roots crowd no more than Chebyshev's.
template <typename Polynomial>
std::vector<long double> interior_roots(const unsigned n, const Polynomial &polynomial)
{
  const unsigned samples = 8 * n + 1;
  const auto sample = [&](const unsigned i) { return std::pow(std::sin(M_PI_2 * i / samples), 2); };
  std::vector<long double> roots;
  for (unsigned i = 1; i + 1 < samples; ++i)
  {
    long double low = sample(i);
    long double high = sample(i + 1);
    const bool starts_negative = polynomial(low) < 0;
    if (starts_negative == (polynomial(high) < 0))
      continue;
    for (int bisection = 0; bisection < 70; ++bisection)
    {
      const long double middle = (low + high) / 2;
      ((polynomial(middle) < 0) == starts_negative ? low : high) = middle;
    }
    roots.push_back(low);
  }
  return roots;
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
  return rule_of(interior_roots(n, [&](const long double s) { return standard_legendre(n, s); }),
                 [&](const long double s)
                 { return 4 * s * (1 - s) / std::pow(n * standard_legendre(n - 1, s), 2); });
}

LineRule right_radau_rule(const unsigned n)
{
  std::vector<long double> points =
      interior_roots(n, [&](const long double s)
                     { return standard_legendre(n, s) - standard_legendre(n - 1, s); });
  points.push_back(1.);
  return rule_of(points, [&](const long double s)
                 { return s / std::pow(n * standard_legendre(n - 1, s), 2); });
}

LineRule lobatto_rule(const unsigned n)
{
  std::vector<long double> points =
      interior_roots(n, [&](const long double s)
                     { return standard_legendre(n, s) - standard_legendre(n - 2, s); });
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
