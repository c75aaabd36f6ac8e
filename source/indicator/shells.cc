#include "indicator/shells.h"

#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
std::vector<double> squared_shells(const int dimension, const int degree, const double *values,
                                   const std::vector<double> &weights)
{
  const unsigned n = degree + 1;
  const Matrix1D *matrix = &basis(n).legendre;
  const std::vector<double> coefficients =
      apply_to_cell({matrix, matrix, matrix}, dimension, weights.size(), values);
  std::vector<double> shells(n);
  const double *coefficient = coefficients.data();
  for (const double weight : weights)
    for (unsigned k = 0; k < (dimension > 2 ? n : 1); ++k)
      for (unsigned j = 0; j < (dimension > 1 ? n : 1); ++j)
        for (unsigned i = 0; i < n; ++i, ++coefficient)
          shells[std::max({i, j, k})] += weight * *coefficient * *coefficient;
  return shells;
}
} // namespace residua
