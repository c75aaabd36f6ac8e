#include "solver/block_ilu.h"

#include "solver/dense.h"
#include "solver/elimination_order.h"

#include <residua/errors.h>

#include <Epetra_BLAS.h>

#include <algorithm>

namespace residua
{
namespace
{
/// c = keep c + factor a b, for column-major a (rows x inner) and b (inner x columns).
void multiply(const unsigned rows, const unsigned inner, const unsigned columns,
              const double factor, const double *a, const double *b, const double keep, double *c)
{
  const auto m = static_cast<int>(rows);
  const auto k = static_cast<int>(inner);
  if (columns == 1)
    Epetra_BLAS().GEMV('N', m, k, factor, a, m, b, keep, c);
  else
    Epetra_BLAS().GEMM('N', 'N', m, static_cast<int>(columns), k, factor, a, m, b, k, keep, c, m);
}

} // namespace

BlockIlu::BlockIlu(BlockMatrix matrix)
  : factors(std::move(matrix))
{
  order_cells();
  if (factors.space().ranks().any(!factorise()))
    throw ComputationError("block ILU met a singular block. Try Solver/Linear = direct, and check "
                           "that the equation determines every component.");
}

/// Blocks are scaled by the diagonal block's norm, as its inverse would double the cost.
void BlockIlu::order_cells()
{
  const unsigned cells = factors.space().mesh().owned;
  std::vector<std::vector<Coupling>> couplings(cells);
  for (unsigned cell = 0; cell < cells; ++cell)
  {
    const auto size_of = [&](const unsigned column)
    {
      return Epetra_BLAS().NRM2(static_cast<int>(factors.size(cell) * factors.size(column)),
                                factors.find(cell, column));
    };
    const double diagonal = size_of(cell);
    for (const BlockMatrix::Block &block : factors.row(cell))
      if (block.column != cell && block.column < cells)
        couplings[cell].push_back({block.column, size_of(block.column) / diagonal});
  }
  order = elimination_order(couplings);
  position.resize(cells);
  for (unsigned i = 0; i < cells; ++i)
    position[order[i]] = i;
}

bool BlockIlu::factorise()
{
  std::vector<double> copy;
  for (const unsigned k : order)
  {
    const unsigned pivot_size = factors.size(k);
    double *pivot = factors.find(k, k);
    if (!invert(pivot_size, pivot))
      return false;
    for (const BlockMatrix::Block &below : factors.row(k))
      if (const unsigned i = below.column; is_after(i, k))
      {
        double *lower = factors.find(i, k);
        copy.assign(lower, lower + std::size_t{factors.size(i)} * pivot_size);
        multiply(factors.size(i), pivot_size, pivot_size, 1., copy.data(), pivot, 0., lower);
        for (const BlockMatrix::Block &upper : factors.row(k))
          if (double *target = is_after(upper.column, k) ? factors.find(i, upper.column) : nullptr)
            multiply(factors.size(i), pivot_size, factors.size(upper.column), -1., lower,
                     factors.entries(upper), 1., target);
      }
  }
  return true;
}

void BlockIlu::apply(const Vector &rhs, Vector &x) const
{
  const Space &space = factors.space();
  x = rhs;
  const auto subtract = [&](const unsigned cell, const BlockMatrix::Block &block)
  {
    multiply(factors.size(cell), factors.size(block.column), 1, -1., factors.entries(block),
             &x[space.offset(block.column)], 1., &x[space.offset(cell)]);
  };

  for (const unsigned cell : order)
    for (const BlockMatrix::Block &block : factors.row(cell))
      if (is_before(block.column, cell))
        subtract(cell, block);

  std::vector<double> copy;
  for (auto cell = order.rbegin(); cell != order.rend(); ++cell)
  {
    const double *pivot = nullptr;
    for (const BlockMatrix::Block &block : factors.row(*cell))
      if (is_after(block.column, *cell))
        subtract(*cell, block);
      else if (block.column == *cell)
        pivot = factors.entries(block);
    double *own = &x[space.offset(*cell)];
    copy.assign(own, own + factors.size(*cell));
    multiply(factors.size(*cell), factors.size(*cell), 1, 1., pivot, copy.data(), 0., own);
  }
}
} // namespace residua
