#include "nodal_matrix.h"

#include "node_set.h"

#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// The shared nodes that one cell's values come from.
class CellNodes
{
public:
  explicit CellNodes(const ContinuousBasis &basis_)
    : basis(basis_)
    , m(basis.space().components())
    , places(basis.nodes.size())
  {
  }

  void select(const unsigned cell)
  {
    set = &node_set(*basis.space().mesh().coarse, basis.space().degree(cell));
    starts = &basis.nodes.values.starts[basis.nodes.first_rows[cell]];
    nodes.clear();
    for (std::size_t k = starts[0]; k < starts[set->nodes.size()]; ++k)
      if (const unsigned node = basis.nodes.values.terms[k].node;
          places[node] >= nodes.size() || nodes[places[node]] != node)
      {
        places[node] = static_cast<unsigned>(nodes.size());
        nodes.push_back(node);
      }
  }

  std::size_t size() const { return nodes.size() * m; }
  unsigned entry(const std::size_t i) const { return nodes[i / m] * m + i % m; }

  /// Tests each column of a block with the nodes' functions, and transposes.
  std::vector<double> test(const std::size_t columns, const double *block) const
  {
    const Matrix1D &matrix = set->to_gauss.transposed;
    const std::size_t count = set->nodes.size();
    std::vector<double> own(set->shape.is_simplex ? columns * m * count : 0);
    if (set->shape.is_simplex)
      apply_dense(matrix, columns * m, block, own.data());
    else
      own = apply_to_cell({&matrix, &matrix, &matrix}, set->shape.dimension, columns * m, block);
    std::vector<double> result(columns * size());
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t k = starts[i]; k < starts[i + 1]; ++k)
      {
        const auto [node, weight] = basis.nodes.values.terms[k];
        for (std::size_t c = 0; c < m; ++c)
          for (std::size_t j = 0; j < columns; ++j)
            result[(std::size_t{places[node]} * m + c) * columns + j] +=
                weight * own[(j * m + c) * count + i];
      }
    return result;
  }

private:
  const ContinuousBasis &basis;
  unsigned m;
  const NodeSet *set = nullptr;
  const std::size_t *starts = nullptr;
  std::vector<unsigned> nodes;
  /// Where a shared node is in that list, if it is.
  std::vector<unsigned> places;
};
} // namespace

NodalMatrix::NodalMatrix(const BlockMatrix &blocks, const ContinuousBasis &basis,
                         const CellFilter &takes)
  : starts(std::size_t{basis.nodes.size()} * basis.space().components() + 1)
{
  CellNodes own(basis);
  const unsigned cells = basis.space().mesh().owned;
  for (unsigned cell = 0; cell < cells; ++cell)
    if (takes(cell))
    {
      own.select(cell);
      for (std::size_t i = 0; i < own.size(); ++i)
        starts[own.entry(i) + 1] += own.size();
    }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  columns.resize(starts.back());
  values.resize(starts.back());

  std::vector<std::size_t> next = starts;
  for (unsigned cell = 0; cell < cells; ++cell)
    if (takes(cell))
    {
      own.select(cell);
      const std::size_t size = own.size();
      const std::vector<double> block =
          own.test(size, own.test(blocks.size(cell), blocks.entries(blocks.row(cell)[0])).data());
      for (std::size_t i = 0; i < size; ++i)
        for (std::size_t j = 0; j < size; ++j)
        {
          const std::size_t place = next[own.entry(i)]++;
          columns[place] = own.entry(j);
          values[place] = block[j * size + i];
        }
    }
  merge_repeated_columns();
}

void NodalMatrix::merge_repeated_columns()
{
  // One more than each column's last place.
  std::vector<std::size_t> seen(rows());
  std::size_t end = 0;
  for (std::size_t row = 0; row < rows(); ++row)
    for (std::size_t k = std::exchange(starts[row], end); k < starts[row + 1]; ++k)
      if (std::size_t &place = seen[columns[k]]; place > starts[row])
        values[place - 1] += values[k];
      else
      {
        columns[end] = columns[k];
        values[end] = values[k];
        place = ++end;
      }
  starts.back() = end;
  columns.resize(end);
  values.resize(end);
  columns.shrink_to_fit();
  values.shrink_to_fit();
}
} // namespace residua
