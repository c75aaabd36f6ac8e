#include "adaptation/shells.h"

#include "space/simplex_basis.h"
#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
std::vector<double> squared_shells(const CoarseMesh &mesh, const int degree, const double *values,
                                   const ShellWeights &weights)
{
  const unsigned n = degree + 1;
  const int dimension = mesh.dimension();
  std::vector<double> shells(n);
  if (mesh.has_simplices())
  {
    const SimplexBasis &functions = simplex_basis(dimension, n);
    std::vector<double> modes(weights.size() * functions.modes());
    apply_dense(functions.coefficients.forward, weights.size(), values, modes.data());
    for (std::size_t i = 0; i < modes.size(); ++i)
      shells[functions.degrees[i % functions.modes()]] +=
          weights[i / functions.modes()][0] * modes[i] * modes[i];
    return shells;
  }
  const Matrix1D *matrix = &basis(n).legendre;
  const std::vector<double> coefficients =
      apply_to_cell({matrix, matrix, matrix}, dimension, weights.size(), values);

  const double *coefficient = coefficients.data();
  for (const Coordinates &weight : weights)
    for (unsigned k = 0; k < (dimension > 2 ? n : 1); ++k)
      for (unsigned j = 0; j < (dimension > 1 ? n : 1); ++j)
        for (unsigned i = 0; i < n; ++i, ++coefficient)
        {
          const unsigned shell = std::max({i, j, k});
          shells[shell] += std::max({i == shell ? weight[0] : 0., j == shell ? weight[1] : 0.,
                                     k == shell ? weight[2] : 0.}) *
                           *coefficient * *coefficient;
        }
  return shells;
}
} // namespace residua
