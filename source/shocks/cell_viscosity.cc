#include "shocks/cell_viscosity.h"

#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
CellViscosity::CellViscosity(const Space &space_)
  : space(&space_)
{
}

void CellViscosity::set(const unsigned batch, const Rates &rates, const Pack volume)
{
  const bool acts = !all_lanes(rates[0] + rates[1] + rates[2] <= 0.);
  if (acts)
    batches.resize(space->batches<double>().cells.size());
  if (!batches.empty())
    batches[batch] = {rates, volume, acts};
}

std::shared_ptr<const CellDiffusion> CellViscosity::on(const Space &raised) const
{
  auto result = std::make_shared<CellViscosity>(raised);
  result->batches = batches;
  return result;
}

bool CellViscosity::acts() const
{
  return std::any_of(batches.begin(), batches.end(),
                     [](const OfBatch &batch) { return batch.acts; });
}

/// The diffusion that fades towards the faces has the modes of degree k for eigenfunctions, with
/// eigenvalues k (k + d). It is scaled to damp a linear function as on a box.
template <typename Factor>
void CellViscosity::add_modes(const unsigned batch, MatrixPair SimplexBasis::*const pair,
                              Matrix1D MatrixPair::*const direction, const Factor &factor,
                              const Pack *values, Pack *result) const
{
  const int dim = space->dimension();
  const unsigned m = space->components();
  const SimplexBasis &functions =
      simplex_basis(dim, space->batches<double>().cells[batch].degree + 1);
  const Rates &rates = batches[batch].rates;
  const Pack unit = 12. / (dim * (dim + 1)) * (rates[0] + rates[1] + rates[2]);
  apply_dense(functions.coefficients.forward, m, values, room(matrix, m * functions.modes()));
  for (unsigned i = 0; i < functions.modes(); ++i)
  {
    const Pack share = factor(1. * functions.degrees[i] * (functions.degrees[i] + dim) * unit);
    for (unsigned c = 0; c < m; ++c)
      matrix[c * functions.modes() + i] *= share;
  }
  apply_dense(functions.*pair.*direction, m, matrix.data(), room(sums, m * functions.nodes()));
  for (unsigned i = 0; i < m * functions.nodes(); ++i)
    result[i] += sums[i];
}

void CellViscosity::add_product(const unsigned batch, const Pack *values, Pack *result) const
{
  if (space->has_simplices())
    return add_modes(
        batch, &SimplexBasis::coefficients, &MatrixPair::transposed,
        [&](const Pack rate) { return batches[batch].volume * rate; }, values, result);
  const int dim = space->dimension();
  const unsigned n = space->batches<double>().cells[batch].degree + 1;
  const Quadrature &nodes = quadrature(dim, n);
  const unsigned size = space->components() * nodes.size;
  const auto *second_derivative = basis(n).weak_laplacian.data<double>();
  room(matrix, n * n);
  for (int d = 0; d < dim; ++d)
  {
    for (unsigned i = 0; i < n * n; ++i)
      matrix[i] = batches[batch].volume * batches[batch].rates[d] * second_derivative[i];
    TensorProduct<double>::apply(matrix.data(), n, {dim, n, d, space->components()}, values,
                                 room(sums, size), d == 0 ? Write::set : Write::add);
  }
  for (unsigned first = 0; first < size; first += nodes.size)
    for (unsigned i = 0; i < nodes.size; ++i)
      result[first + i] += nodes.weights[i] * sums[first + i];
}

void CellViscosity::diffuse(const unsigned batch, const double time, Pack *values) const
{
  if (space->has_simplices())
    return add_modes(
        batch, &SimplexBasis::values, &MatrixPair::forward,
        [&](const Pack rate) { return -time * rate / (1. + time * rate); }, values, values);
  const int dim = space->dimension();
  const unsigned n = space->batches<double>().cells[batch].degree + 1;
  const EigenBasis &modes = stiffness_modes(n);
  const Matrix1D &vectors = modes.vectors.forward;
  const std::vector<double> &weights = basis(n).weights;
  room(matrix, n * n);
  for (int d = 0; d < dim; ++d)
  {
    // The identity, less what each mode loses.
    for (unsigned i = 0; i < n * n; ++i)
      matrix[i] = i % (n + 1) == 0 ? 1. : 0.;
    for (unsigned k = 1; k < n; ++k)
    {
      const Pack decay = time * modes.values[k] * batches[batch].rates[d];
      const Pack loss = decay / (1. + decay);
      for (unsigned i = 0; i < n; ++i)
        for (unsigned j = 0; j < n; ++j)
          matrix[i * n + j] -= loss * (vectors(i, k) * vectors(j, k) * weights[j]);
    }
    TensorProduct<double>::apply(matrix.data(), n, {dim, n, d, space->components()}, values, values,
                                 Write::set);
  }
}
} // namespace residua
