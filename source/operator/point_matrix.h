#pragma once

#include "space/basis.h"

#include <residua/pack.h>

#include <cstdint>
#include <vector>

namespace residua
{
/// The derivative of WeakForm's `out` with respect to its `in` at each point of a batch: a small
/// sparse matrix, whose rows and columns count [side][field][component].
template <typename Number>
struct PointMatrix
{
  using P = BasicPack<Number>;

  struct Entry
  {
    std::uint16_t row = 0;
    std::uint16_t column = 0;
    /// Which of the coefficients; mirrored entries that are equal share one.
    std::uint32_t coefficient = 0;
  };

  const Quadrature *rule = nullptr;
  /// Sorted by row.
  std::vector<Entry> entries;
  /// The rows without entries that the evaluator will read.
  std::vector<std::uint16_t> zero_rows;
  /// [coefficient][q]; or [coefficient], to be multiplied by the quadrature weights, if constant.
  std::vector<P> coefficients;
  bool is_constant = false;
  /// On cells, whether values are tested; on faces, whether derivatives along them take part.
  bool is_full = false;

  void apply(const P *in, P *out) const;

  /// An entry at one point, weight included.
  P at(const Entry &entry, const unsigned q) const
  {
    return is_constant ? coefficients[entry.coefficient] * static_cast<Number>(rule->weights[q])
                       : coefficients[entry.coefficient * rule->size + q];
  }

  /// Whether it is constant, and couples no field to another.
  bool is_diagonal() const;

  /// The sum of one entry over the points.
  P integral(unsigned row, unsigned column) const;

  /// Sorts the entries, and sets `zero_rows` and `is_full`. `sides` is 0 for cells.
  void finish(unsigned sides, unsigned fields, unsigned components);
};

/// A PointMatrix for each batch. On a regular mesh most batches share a few, which stay in cache.
template <typename Number>
struct MatrixList
{
  const PointMatrix<Number> &operator[](const std::size_t batch) const
  {
    return distinct[of_batch[batch]];
  }

  std::vector<PointMatrix<Number>> distinct;
  std::vector<unsigned> of_batch;
};

/// The two matrices side by side in packs of floats; not yet finished.
PointMatrix<float> merge(const PointMatrix<double> &lower, const PointMatrix<double> &upper);
} // namespace residua
