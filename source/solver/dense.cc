#include "solver/dense.h"

#include <Epetra_LAPACK.h>

#include <algorithm>
#include <cmath>
#include <functional>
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

std::vector<double> transposed(const std::vector<double> &matrix, const std::size_t columns)
{
  const std::size_t rows = matrix.size() / columns;
  std::vector<double> result(matrix.size());
  for (std::size_t j = 0; j < columns; ++j)
    for (std::size_t i = 0; i < rows; ++i)
      result[i * columns + j] = matrix[j * rows + i];
  return result;
}

std::vector<double> least_squares(std::vector<double> matrix, std::vector<double> rhs)
{
  const auto rows = static_cast<int>(rhs.size());
  const int columns = rows > 0 ? static_cast<int>(matrix.size() / rhs.size()) : 1;
  if (rows < columns)
    return {};
  std::vector<double> lengths;
  for (auto column = matrix.begin(); column != matrix.end(); column += rows)
  {
    const double length =
        lengths.emplace_back(std::sqrt(std::inner_product(column, column + rows, column, 1e-300)));
    std::for_each(column, column + rows, [&](double &entry) { entry /= length; });
  }
  const int work_size = 64 * (rows + columns);
  std::vector<double> work(work_size);
  int info = 0;
  Epetra_LAPACK().GELS('N', rows, columns, 1, matrix.data(), rows, rhs.data(), rows, work.data(),
                       work_size, &info);
  for (std::size_t k = 0; k < lengths.size(); ++k)
    if (info != 0 || !(std::abs(matrix[k * (rows + 1)]) > 1e-14))
      return {};
  rhs.resize(columns);
  std::transform(rhs.begin(), rhs.end(), lengths.begin(), rhs.begin(), std::divides());
  return rhs;
}
} // namespace residua
