#include "operator/line_metric.h"

#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
namespace
{
/// Appends the L2 projection of `values`, [coordinate][point of fine_n], as [node][coordinate].
void append_projection(const int directions, const unsigned n, const unsigned fine_n,
                       std::vector<Pack> values, std::vector<Pack> &result)
{
  const Quadrature &rule = quadrature(directions, n);
  const Quadrature &fine = quadrature(directions, fine_n);
  const auto count = static_cast<unsigned>(values.size() / fine.size);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] *= fine.weights[i % fine.size];
  std::vector<Pack> moments = values;
  std::vector<Pack> scratch;
  if (directions > 0)
    TensorProduct<double>::apply_all(interpolation(n, fine_n).transposed, directions, count,
                                     values.data(), moments.data(), scratch);
  for (unsigned node = 0; node < rule.size; ++node)
    for (unsigned j = 0; j < count; ++j)
      result.push_back(moments[j * rule.size + node] / rule.weights[node]);
}
} // namespace

LineMetric::LineMetric(const LocalMesh &mesh, const CellBatch &cells, const MappingData &own)
  : nodes(own.is_affine() ? own : MappingData(mesh, cells, cells.degree + 1))
  , dim(mesh.dimension())
{
  if (is_affine())
  {
    for (int k = 0; k < dim * dim; ++k)
      terms.push_back(nodes.measure(0) * nodes.inverse(0)[k]);
    return;
  }
  // Enough points to hold the terms as polynomials.
  const unsigned n = cells.degree + 1;
  const unsigned degree =
      (mesh.coarse->is_axisymmetric() ? 2 : dim - 1) * mesh.coarse->highest_order();
  const unsigned fine_n = std::min(std::max(n, degree + 1), longest_line);
  const MappingData fine(mesh, cells, fine_n);
  const unsigned size = power(fine_n, dim);
  for (int r = 0; r < dim; ++r)
  {
    std::vector<Pack> values;
    for (int j = 0; j < dim; ++j)
      for (unsigned q = 0; q < size; ++q)
        values.push_back(fine.measure(q) * fine.inverse(q)[r * dim + j]);
    std::vector<Pack> lower(values.size() / fine_n);
    std::vector<Pack> upper(lower.size());
    TensorProduct<double>::to_ends(basis(fine_n), 1, {dim, fine_n, r, static_cast<unsigned>(dim)},
                                   values.data(), lower.data(), upper.data());
    append_projection(dim - 1, n, fine_n, std::move(lower), ends);
    append_projection(dim - 1, n, fine_n, std::move(upper), ends);
    append_projection(dim, n, fine_n, std::move(values), terms);
  }
}
} // namespace residua
