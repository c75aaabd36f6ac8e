#include "solver/dense.h"

#include <Epetra_LAPACK.h>

#include <numeric>

namespace residua
{
bool invert(const unsigned size, double *matrix)
{
  const auto n = static_cast<int>(size);
  const int work_size = 32 * n;
  std::vector<int> pivots(size);
  std::vector<double> work(work_size);
  int info = 0;
  Epetra_LAPACK().GETRF(n, n, matrix, n, pivots.data(), &info);
  if (info == 0)
    Epetra_LAPACK().GETRI(n, matrix, n, pivots.data(), work.data(), &work_size, &info);
  return info == 0;
}

DenseMatrix zero_matrix(const std::size_t rows, const std::size_t columns)
{
  return {rows, std::vector<double>(columns)};
}

DenseMatrix inverse(const DenseMatrix &matrix)
{
  std::vector<double> entries;
  for (const std::vector<double> &row : matrix)
    entries.insert(entries.end(), row.begin(), row.end());
  DenseMatrix result;
  if (invert(matrix.size(), entries.data()))
    for (auto row = entries.begin(); row != entries.end(); row += matrix.size())
      result.emplace_back(row, row + matrix.size());
  return result;
}

std::vector<double> operator*(const DenseMatrix &matrix, const std::vector<double> &vector)
{
  std::vector<double> product;
  for (const std::vector<double> &row : matrix)
    product.push_back(std::inner_product(row.begin(), row.end(), vector.begin(), 0.));
  return product;
}
} // namespace residua
