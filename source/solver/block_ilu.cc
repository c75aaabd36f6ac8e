#include "solver/block_ilu.h"

#include "base/shared_failure.h"
#include "solver/dense.h"
#include "solver/elimination_order.h"

#include <Epetra_BLAS.h>

#include <algorithm>
#include <utility>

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
  Epetra_BLAS().GEMM('N', 'N', m, static_cast<int>(columns), k, factor, a, m, b, k, keep, c, m);
}

template <typename Number, std::size_t... lane>
Pack widened(const Number *entries, std::index_sequence<lane...> /*all*/)
{
  return Pack(Pack::Lanes{entries[lane]...});
}

/// y += factor a x on `packs` packs of rows, of which `count` exist. `a` is column-major.
template <unsigned packs, typename Number>
void add_strip(const std::size_t rows, const std::size_t columns, const std::size_t count,
               const double factor, const Number *a, const double *x, double *y)
{
  std::array<Pack, packs> sums = {};
  for (std::size_t j = 0; j < columns; ++j, a += rows)
  {
    // The next block is read from memory while this one is in use.
    __builtin_prefetch(a + rows * columns);
    __builtin_prefetch(a + rows * columns + (packs - 1) * Pack::width);
#pragma GCC unroll 4
    for (unsigned k = 0; k < packs; ++k)
      sums[k] += widened(a + k * Pack::width, std::make_index_sequence<Pack::width>()) * x[j];
  }
  add_multiple(y, factor, numbers(sums.data()), std::min<std::size_t>(count, packs * Pack::width));
}

/// y += factor a x
template <typename Number>
void add_product(const std::size_t rows, const std::size_t columns, const double factor,
                 const Number *a, const double *x, double *y)
{
  for (std::size_t i = 0; i < rows; i += 4 * Pack::width)
  {
    const std::size_t packs = (rows - i + Pack::width - 1) / Pack::width;
    const auto strip = packs == 1   ? add_strip<1, Number>
                       : packs == 2 ? add_strip<2, Number>
                       : packs == 3 ? add_strip<3, Number>
                                    : add_strip<4, Number>;
    strip(rows, columns, rows - i, factor, a + i, x, y + i);
  }
}
} // namespace

BlockIlu::BlockIlu(BlockMatrix matrix)
{
  order_cells(matrix);
  if (matrix.space().ranks().any(!factorise(matrix)))
    throw SharedFailure("block ILU met a singular block. Try Solver/Linear = direct, and check "
                        "that the equation determines every component.");
  constexpr std::size_t beyond_the_cache = 200'000;
  if (matrix.space().ranks().count(matrix.entry_count()) < beyond_the_cache)
    line_up(matrix, entries.emplace<Vector>());
  else
    line_up(matrix, entries.emplace<BasicVector<float>>());
}

/// Blocks are scaled by the diagonal block's norm, as its inverse would double the cost.
void BlockIlu::order_cells(BlockMatrix &factors)
{
  const unsigned cells = factors.space().mesh().owned;
  std::vector<std::vector<Coupling>> couplings(cells);
  for (unsigned cell = 0; cell < cells; ++cell)
  {
    const auto size_of = [&](const unsigned column)
    {
      const double *block = factors.find(cell, column);
      const std::size_t count = std::size_t{factors.size(cell)} * factors.size(column);
      double square = 0.;
#pragma omp simd reduction(+ : square)
      for (std::size_t i = 0; i < count; ++i)
        square += block[i] * block[i];
      return std::sqrt(square);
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

bool BlockIlu::factorise(BlockMatrix &factors)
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

template <typename Number>
void BlockIlu::line_up(const BlockMatrix &factors, BasicVector<Number> &blocks)
{
  const Space &space = factors.space();
  blocks.reserve(factors.entry_count() + Pack::width);
  const auto add = [&](const unsigned cell, const auto &is_wanted)
  {
    for (const BlockMatrix::Block &block : factors.row(cell))
      if (is_wanted(block.column))
      {
        steps.push_back({space.offset(cell), space.offset(block.column), factors.size(cell),
                         factors.size(block.column)});
        blocks.insert(blocks.end(), factors.entries(block),
                      factors.entries(block) + steps.back().rows * steps.back().columns);
      }
  };
  for (const unsigned cell : order)
    add(cell, [&](const unsigned column) { return is_before(column, cell); });
  for (auto cell = order.rbegin(); cell != order.rend(); ++cell)
  {
    add(*cell, [&](const unsigned column) { return is_after(column, *cell); });
    add(*cell, [&](const unsigned column) { return column == *cell; });
  }
  // add_product reads whole packs.
  blocks.resize(blocks.size() + Pack::width);
}

void BlockIlu::apply(const Vector &rhs, Vector &x) const
{
  x = rhs;
  std::vector<double> copy;
  std::visit(
      [&](const auto &blocks)
      {
        const auto *block = blocks.data();
        for (const auto &[target, source, rows, columns] : steps)
        {
          if (source == target)
          {
            copy.assign(&x[target], &x[target] + rows);
            std::fill_n(&x[target], rows, 0.);
          }
          add_product(rows, columns, source == target ? 1. : -1., block,
                      source == target ? copy.data() : &x[source], &x[target]);
          block += std::size_t{rows} * columns;
        }
      },
      entries);
}
} // namespace residua
