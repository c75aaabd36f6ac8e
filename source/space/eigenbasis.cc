#include "space/basis.h"

#include <Epetra_LAPACK.h>

#include <cmath>

namespace residua
{
EigenBasis eigenbasis(const Matrix1D &symmetric)
{
  const unsigned n = symmetric.rows();
  const std::vector<double> &mass = basis(n).weights;
  std::vector<double> matrix;
  for (unsigned i = 0; i < n; ++i)
    for (unsigned j = 0; j < n; ++j)
      matrix.push_back(symmetric(i, j) / std::sqrt(mass[i] * mass[j]));

  const int size = static_cast<int>(n);
  const int work_size = 8 * size;
  std::vector<double> values(n);
  std::vector<double> work(work_size);
  int info = 0;
  Epetra_LAPACK().SYEV('V', 'U', size, matrix.data(), size, values.data(), work.data(), work_size,
                       &info);

  for (unsigned k = 0; k < n; ++k)
    for (unsigned i = 0; i < n; ++i)
      matrix[k * n + i] /= std::sqrt(mass[i]);
  return {values, MatrixPair(Matrix1D(n, n, matrix).transposed())};
}
} // namespace residua
