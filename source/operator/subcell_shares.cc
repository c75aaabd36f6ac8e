#include "operator/subcell_shares.h"

#include "space/tensor_product.h"

namespace residua
{
namespace
{
/// Calls visit(the line's place on its faces, that of its first node).
template <typename Visit>
void for_each_line(const Lines lines, const unsigned n, const Visit &visit)
{
  for (unsigned block = 0; block < lines.blocks; ++block)
    for (unsigned s = 0; s < lines.stride; ++s)
      visit(block * lines.stride + s, block * n * lines.stride + s);
}
} // namespace

SubcellShares::SubcellShares(const Space &space_, std::vector<double> of_cells_)
  : space(&space_)
  , of_cells(std::move(of_cells_))
{
  const Batches &batches = space->batches<double>();
  for (const std::vector<CellBatch> *const list : {&batches.cells, &batches.ghosts})
    for (const CellBatch &cells : *list)
    {
      Pack &shares = of_batches.emplace_back();
      for (unsigned lane = 0; lane < Pack::width; ++lane)
        shares.set(lane, of_cells[cells.index[lane]]);
      acts.push_back(all_lanes(shares <= 0.) ? 0 : 1);
      node_counts.push_back(cells.degree + 1);
    }
}

void SubcellShares::amend_traces(const unsigned batch, const Pack *values, const Faces &traces)
{
  if (acts[batch] == 0)
    return;
  const Pack share = of_batches[batch];
  const unsigned n = node_counts[batch];
  for (int d = 0; d < space->dimension(); ++d)
  {
    const Lines lines(space->dimension(), n, d, space->components());
    Pack *const lower = traces[std::size_t{2} * d];
    Pack *const upper = traces[std::size_t{2} * d + 1];
    for_each_line(lines, n,
                  [&](const unsigned line, const unsigned first)
                  {
                    lower[line] += share * (values[first] - lower[line]);
                    upper[line] += share * (values[first + (n - 1) * lines.stride] - upper[line]);
                  });
  }
}

void SubcellShares::amend_lift(const unsigned batch, const Faces &integrals, Pack *result)
{
  if (acts[batch] == 0)
    return;
  const Pack share = of_batches[batch];
  const unsigned n = node_counts[batch];
  const Matrix1D &ends = basis(n).ends;
  for (int d = 0; d < space->dimension(); ++d)
  {
    const Lines lines(space->dimension(), n, d, space->components());
    for_each_line(lines, n,
                  [&](const unsigned line, const unsigned first)
                  {
                    const Pack lower = share * integrals[std::size_t{2} * d][line];
                    const Pack upper = share * integrals[std::size_t{2} * d + 1][line];
                    for (unsigned k = 0; k < n; ++k)
                      result[first + k * lines.stride] -= ends(0, k) * lower + ends(2, k) * upper;
                    result[first] += lower;
                    result[first + (n - 1) * lines.stride] += upper;
                  });
  }
}
} // namespace residua
