#include "curving/bubble.h"

#include "mesh/coarse/vectors.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace residua::curving
{
namespace
{
std::vector<double> chebyshev(const int degree, const double s)
{
  std::vector<double> values = {1., s};
  values.resize(degree + 1);
  for (int k = 2; k <= degree; ++k)
    values[k] = 2. * s * values[k - 1] - values[k - 2];
  return values;
}
} // namespace

Bubble::Bubble(const Nodes &corners_, const std::vector<std::array<std::size_t, 2>> &opposite)
  : nodes(corners_)
  , corners(corners_.size())
{
  for (const auto &[first, second] : opposite)
    nodes.insert(nodes.end(), {first, second});
}

std::vector<double> Bubble::basis_at(const std::vector<double> &h) const
{
  if (corners == 1)
    return {h[0]};
  if (corners == 2)
  {
    std::array<double, 2> ends = {};
    for (std::size_t k = 0; k < h.size(); ++k)
      ends[k % 2] += h[k];
    std::vector<double> basis = chebyshev(order - 2, ends[1] - ends[0]);
    for (double &value : basis)
      value *= ends[0] * ends[1] * (nodes.size() > 2 ? h[0] + h[1] : 1.);
    return basis;
  }
  const bool is_triangle = corners == 3;
  const double bubble = is_triangle ? h[0] * h[1] * h[2] : h[0] * h[3] + h[1] * h[2];
  const int degree = order - (is_triangle ? 3 : 2);
  const std::vector<double> along =
      chebyshev(degree, is_triangle ? h[1] - h[0] : h[1] + h[3] - h[0] - h[2]);
  const std::vector<double> across =
      chebyshev(degree, is_triangle ? h[2] - h[0] - h[1] : h[2] + h[3] - h[0] - h[1]);
  std::vector<double> basis;
  for (int j = 0; j <= degree; ++j)
    for (int i = 0; i + (is_triangle ? j : 0) <= degree; ++i)
      basis.push_back(bubble * along[i] * across[j]);
  return basis;
}

void Bubble::interpolate(const int order_, const std::vector<Coordinates> &values)
{
  order = order_;
  const ReferencePoints &inner = lobatto_nodes(Form::of_part(corners), order, Extent::inside);
  const auto n = static_cast<unsigned>(values.size());
  dealii::LAPACKFullMatrix<double> matrix(n, n);
  dealii::LAPACKFullMatrix<double> columns(n, 3);
  size = 0.;
  for (unsigned node = 0; node < n; ++node)
  {
    const std::vector<double> basis = basis_at(inner.hats[node]);
    for (unsigned k = 0; k < n; ++k)
      matrix(node, k) = basis[k];
    for (unsigned d = 0; d < 3; ++d)
      columns(node, d) = values[node][d];
    size = std::max(size, length(values[node]));
  }
  matrix.compute_lu_factorization();
  matrix.solve(columns);
  coefficients.resize(n);
  for (unsigned k = 0; k < n; ++k)
    coefficients[k] = {columns(k, 0), columns(k, 1), columns(k, 2)};
}

Coordinates Bubble::at(const std::vector<double> &hats) const
{
  Coordinates value = {};
  if (order == 0)
    return value;
  const std::vector<double> basis = basis_at(hats);
  for (std::size_t k = 0; k < basis.size(); ++k)
    value = moved(value, basis[k], coefficients[k]);
  return value;
}
} // namespace residua::curving
