#include "operator/cell_viscosity.h"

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

bool CellViscosity::acts() const
{
  return std::any_of(batches.begin(), batches.end(),
                     [](const OfBatch &batch) { return batch.acts; });
}

void CellViscosity::add_product(const unsigned batch, const Pack *values, Pack *result) const
{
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
