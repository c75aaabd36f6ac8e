#include "space/simplex_basis.h"

#include <map>
#include <numeric>

namespace residua
{
namespace
{
const Cell simplex = {0, {}, {}, true};

std::vector<Coordinates> straight_nodes(const int dimension, const unsigned n)
{
  const Quadrature &rule = quadrature(dimension, n);
  std::vector<Coordinates> nodes(rule.size);
  for (unsigned q = 0; q < rule.size; ++q)
  {
    for (int d = 0; d < dimension; ++d)
      nodes[q][d] = rule.points[d * rule.size + q];
    nodes[q] = to_straight(simplex, nodes[q]);
  }
  return nodes;
}

using Mode = std::vector<long double>;

void orthonormalise(Mode &mode, const std::vector<Mode> &earlier,
                    const std::vector<double> &weights)
{
  const auto product = [&](const Mode &other)
  {
    long double sum = 0.;
    for (std::size_t q = 0; q < mode.size(); ++q)
      sum += weights[q] * mode[q] * other[q];
    return sum;
  };
  for (int pass = 0; pass < 2; ++pass)
    for (const Mode &other : earlier)
    {
      const long double share = product(other);
      for (std::size_t q = 0; q < mode.size(); ++q)
        mode[q] -= share * other[q];
    }
  const long double length = std::sqrt(product(mode));
  for (long double &value : mode)
    value /= length;
}

/// Each mode is a coordinate times an earlier one, made orthogonal. Monomials would lose digits.
SimplexBasis make_basis(const int dimension, const unsigned n)
{
  const std::vector<Coordinates> nodes = straight_nodes(dimension, n);
  std::vector<double> weights = quadrature(dimension, n).weights;
  for (std::size_t q = 0; q < nodes.size(); ++q)
    weights[q] *= (dimension == 2 ? 2. : 6.) * (1. - nodes[q][1]) * (1. - nodes[q][2]);

  std::vector<Mode> modes = {Mode(nodes.size(), 1.)};
  std::vector<int> degrees = {0};
  std::map<std::array<int, 3>, std::size_t> by_powers = {{{}, 0}};
  for (int degree = 1; degree < static_cast<int>(n); ++degree)
    for (int k = 0; k <= (dimension == 3 ? degree : 0); ++k)
      for (int j = 0; j + k <= degree; ++j)
      {
        std::array<int, 3> powers = {degree - j - k, j, k};
        by_powers[powers] = modes.size();
        const auto axis = std::max_element(powers.begin(), powers.end()) - powers.begin();
        --powers[axis];
        Mode mode = modes[by_powers.at(powers)];
        for (std::size_t q = 0; q < nodes.size(); ++q)
          mode[q] *= nodes[q][axis];
        orthonormalise(mode, modes, weights);
        modes.push_back(std::move(mode));
        degrees.push_back(degree);
      }

  std::vector<double> values;
  std::vector<double> weighted;
  for (const Mode &mode : modes)
    for (std::size_t q = 0; q < nodes.size(); ++q)
    {
      values.push_back(static_cast<double>(mode[q]));
      weighted.push_back(weights[q] * values.back());
    }
  const auto count = static_cast<unsigned>(modes.size());
  return {weights, degrees, MatrixPair(Matrix1D(count, nodes.size(), values).transposed()),
          MatrixPair(Matrix1D(count, nodes.size(), weighted))};
}
} // namespace

const SimplexBasis &simplex_basis(const int dimension, const unsigned n)
{
  static std::array<std::unique_ptr<SimplexBasis>, 2 * (longest_line + 1)> known;
  std::unique_ptr<SimplexBasis> &entry = known[2 * n + dimension - 2];
  if (!entry)
    entry = std::make_unique<SimplexBasis>(make_basis(dimension, n));
  return *entry;
}

Matrix1D simplex_values_at(const int dimension, const unsigned n,
                           const std::vector<Coordinates> &points)
{
  const SimplexBasis &functions = simplex_basis(dimension, n);
  std::vector<double> entries(points.size() * functions.nodes());
  std::vector<double> modes(functions.modes());
  double *row = entries.data();
  for (const Coordinates &point : points)
  {
    const Coordinates xi = to_reference(simplex, point);
    const Matrix1D lines = values_at(n, {xi.begin(), xi.end()});
    for (unsigned node = 0; node < functions.nodes(); ++node)
      row[node] = lines(0, node % n) * lines(1, node / n % n) *
                  (dimension == 3 ? lines(2, node / n / n) : 1.);
    apply_dense(functions.values.transposed, 1, row, modes.data());
    apply_dense(functions.coefficients.transposed, 1, modes.data(), row);
    row += functions.nodes();
  }
  return {static_cast<unsigned>(points.size()), functions.nodes(), std::move(entries)};
}

const MatrixPair &to_child_simplex(const int dimension, const unsigned from, const unsigned to,
                                   const unsigned child)
{
  static std::map<std::tuple<int, unsigned, unsigned, unsigned>, MatrixPair> known;
  const std::tuple key = {dimension, from, to, child};
  if (const auto entry = known.find(key); entry != known.end())
    return entry->second;
  std::vector<Coordinates> points = straight_nodes(dimension, to);
  for (Coordinates &point : points)
    point = to_parent(simplex.child(child, dimension), point);
  return known.try_emplace(key, simplex_values_at(dimension, from, points)).first->second;
}
} // namespace residua
