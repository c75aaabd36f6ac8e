#include "solver/cell_inverse.h"

#include "solver/line_modes.h"

#include <algorithm>
#include <cmath>

namespace residua
{
template <typename Number>
CellInverse<Number>::CellInverse(const Jacobian<Number> &jacobian)
  : space(jacobian.space)
{
  const unsigned m = space->components();
  const std::vector<std::array<EndTerms, 6>> ends =
      end_terms(jacobian, [](unsigned /*face*/, unsigned /*component*/) { return true; });
  const std::vector<CellBatch> &batches = space->batches<Number>().cells;
  blocks.reserve(batches.size() * m);
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned c = 0; c < m; ++c)
    {
      Block &block = blocks.emplace_back();
      block.mass = abs(jacobian.cells[b].integral(c, c)) + jacobian.added_mass(b, c);
      for (int d = 0; d < space->dimension(); ++d)
      {
        const unsigned row = (1 + d) * m + c;
        block.stiffness[d] = max(abs(jacobian.cells[b].integral(row, row)), 1e-9F * block.mass);
        LaneBases bases = {};
        for (unsigned lane = 0; lane < P::width; ++lane)
          bases[lane] = &line_modes(line_problem(batches[b].degree + 1,
                                                 &ends[batches[b].index[lane] * m + c][2 * d],
                                                 block.stiffness[d][lane]));
        block.modes[d] = &modes_for(bases);
      }
    }
}

template <typename Number>
const typename CellInverse<Number>::Modes &CellInverse<Number>::modes_for(const LaneBases &bases)
{
  Modes &modes = known_modes[bases];
  if (!modes.values.empty())
    return modes;
  const std::size_t n = bases[0]->values.size();
  modes = {std::vector<P>(n * n), std::vector<P>(n * n), std::vector<P>(n)};
  for (unsigned lane = 0; lane < P::width; ++lane)
  {
    const MatrixPair &vectors = bases[lane]->vectors;
    for (std::size_t i = 0; i < n * n; ++i)
    {
      numbers(&modes.forward[i])[lane] = vectors.forward.data<Number>()[i];
      numbers(&modes.transposed[i])[lane] = vectors.transposed.data<Number>()[i];
    }
    // The smoother must be positive even where the operator is not, or the failure stays hidden.
    for (std::size_t i = 0; i < n; ++i)
      numbers(&modes.values[i])[lane] = static_cast<Number>(std::abs(bases[lane]->values[i]));
  }
  return modes;
}

template <typename Number>
void CellInverse<Number>::apply(const unsigned batch, P *values) const
{
  const int dim = space->dimension();
  const unsigned n = space->batches<Number>().cells[batch].degree + 1;
  const auto transform = [&](const std::vector<P> &matrix, const int d) {
    TensorProduct<Number>::apply(matrix.data(), n, {dim, n, d, 1}, values, values, Write::set);
  };

  for (unsigned c = 0; c < space->components(); ++c, values += power(n, dim))
  {
    const Block &block = blocks[batch * space->components() + c];
    for (int d = 0; d < dim; ++d)
      transform(block.modes[d]->transposed, d);

    const auto eigenvalue = [&](const int d, const unsigned i)
    { return d < dim ? block.stiffness[d] * block.modes[d]->values[i] : P(0); };
    const P stiffness = block.stiffness[0];
    const P *along = block.modes[0]->values.data();
    P *mode = values;
    for (unsigned k = 0; k < (dim > 2 ? n : 1); ++k)
      for (unsigned j = 0; j < (dim > 1 ? n : 1); ++j)
      {
        const P others = block.mass + eigenvalue(1, j) + eigenvalue(2, k);
        for (unsigned i = 0; i < n; ++i, ++mode)
          *mode = *mode / (others + stiffness * along[i]);
      }

    for (int d = 0; d < dim; ++d)
      transform(block.modes[d]->forward, d);
  }
}

template class CellInverse<double>;
template class CellInverse<float>;
} // namespace residua
