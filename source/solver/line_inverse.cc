#include "solver/line_inverse.h"

#include "solver/sparse_cholesky.h"

namespace residua
{
template <typename Number>
LineInverse<Number>::LineInverse(const Space &space, const StrongCouplings &couplings)
  : dim(space.dimension())
  , m(space.components())
{
  const std::vector<CellModes> modes = number_modes(space, couplings);
  for (const CellBatch &batch : space.batches<Number>().cells)
    for (unsigned c = 0; c < m; ++c)
      rhs.resize(rhs.size() +
                 blocks.emplace_back(block_of(batch, &modes[c], modes[0].first)).unknowns.size());
  inverse = sparse_cholesky(space.ranks(), static_cast<int>(rhs.size()),
                            line_matrix(space, couplings, modes));
}

template <typename Number>
typename LineInverse<Number>::Block LineInverse<Number>::block_of(const CellBatch &batch,
                                                                  const CellModes *const cells,
                                                                  const int first_row)
{
  const unsigned n = batch.degree + 1;
  Block block = {{}, power(n, dim), {}};
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
  {
    const CellModes &own = cells[batch.index[lane] * m];
    for (unsigned i = 0; i < own.size(); ++i)
    {
      const unsigned mode =
          i % own.count(0) + n * (i / own.stride(1) % own.count(1) + n * (i / own.stride(2)));
      block.unknowns.push_back({mode * P::width + lane, own.first - first_row + i});
    }
  }
  for (int d = 0; d < dim && !block.unknowns.empty(); ++d)
  {
    typename Modes::Bases bases = {};
    for (unsigned lane = 0; lane < P::width; ++lane)
      bases[lane] = &embedded(cells[batch.index[lane] * m].problems[d], n);
    block.modes[d] = &Modes::of(bases, known_modes);
  }
  return block;
}

template <typename Number>
const EigenBasis &LineInverse<Number>::embedded(const LineProblem &problem, const unsigned nodes)
{
  if (const auto known = known_bases.find({problem, nodes}); known != known_bases.end())
    return known->second;
  std::vector<double> entries(std::size_t{nodes} * nodes);
  if (const unsigned count = problem[0]; count > 0)
  {
    const Matrix1D values =
        interpolation(count, nodes).forward * line_modes(problem).vectors.forward;
    for (unsigned i = 0; i < nodes; ++i)
      std::copy_n(values.data<double>() + i * count, count, &entries[i * nodes]);
  }
  return known_bases
      .try_emplace({problem, nodes},
                   EigenBasis{std::vector<double>(nodes), MatrixPair({nodes, nodes, entries})})
      .first->second;
}

template <typename Number>
void LineInverse<Number>::take(const unsigned batch, const P *residual)
{
  for (unsigned c = 0; c < m; ++c)
    if (const Block &block = blocks[batch * m + c]; !block.unknowns.empty())
    {
      std::copy_n(residual + c * block.nodes, block.nodes, room(work, block.nodes));
      Modes::apply(block.modes, &Modes::transposed, dim, work.data());
      for (const auto &[place, row] : block.unknowns)
        rhs[row] = numbers(work.data())[place];
    }
}

template <typename Number>
void LineInverse<Number>::solve()
{
  inverse->apply(rhs, solution);
}

template <typename Number>
void LineInverse<Number>::add(const unsigned batch, P *values)
{
  // It overlaps with the cells' own blocks, and would raise the largest eigenvalue for all cells.
  constexpr double damping = 0.5;
  for (unsigned c = 0; c < m; ++c)
    if (const Block &block = blocks[batch * m + c]; !block.unknowns.empty())
    {
      std::fill_n(room(work, block.nodes), block.nodes, P(0));
      for (const auto &[place, row] : block.unknowns)
        numbers(work.data())[place] = static_cast<Number>(damping * solution[row]);
      Modes::apply(block.modes, &Modes::forward, dim, work.data());
      for (unsigned i = 0; i < block.nodes; ++i)
        values[c * block.nodes + i] += work[i];
    }
}

template class LineInverse<double>;
template class LineInverse<float>;
} // namespace residua
