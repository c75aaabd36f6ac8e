#pragma once

#include "continuous_basis.h"

namespace residua
{
/// The sum of some cells' matrices for continuous elements, by rows. Rows and columns are the
/// entries of this rank's shared nodes, fixed ones too; other ranks hold further parts of some
/// rows.
struct NodalMatrix
{
  using CellFilter = std::function<bool(unsigned cell)>;

  NodalMatrix(
      const BlockMatrix &blocks, const ContinuousBasis &basis,
      const CellFilter &takes = [](unsigned /*cell*/) { return true; });

  std::size_t rows() const { return starts.size() - 1; }

  /// One entry of the product.
  double row_times(const std::size_t row, const Vector &x) const
  {
    double sum = 0.;
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k)
      sum += values[k] * x[columns[k]];
    return sum;
  }

  std::vector<std::size_t> starts;
  std::vector<unsigned> columns;
  std::vector<double> values;

private:
  void merge_repeated_columns();
};
} // namespace residua
