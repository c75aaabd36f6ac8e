#include "solver/cell_inverse.h"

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
        typename Modes::Bases bases = {};
        for (unsigned lane = 0; lane < P::width; ++lane)
          bases[lane] = &line_modes(line_problem(batches[b].degree + 1,
                                                 &ends[batches[b].index[lane] * m + c][2 * d],
                                                 block.stiffness[d][lane]));
        block.modes[d] = &Modes::of(bases, known_modes);
      }
    }
}

template <typename Number>
void CellInverse<Number>::apply(const unsigned batch, P *values) const
{
  const int dim = space->dimension();
  const unsigned n = space->batches<Number>().cells[batch].degree + 1;
  for (unsigned c = 0; c < space->components(); ++c, values += power(n, dim))
  {
    const Block &block = blocks[batch * space->components() + c];
    Modes::apply(block.modes, &Modes::transposed, dim, values);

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

    Modes::apply(block.modes, &Modes::forward, dim, values);
  }
}

template class CellInverse<double>;
template class CellInverse<float>;
} // namespace residua
