#pragma once

#include "mesh/forest/mesh.h"
#include "space/basis.h"

namespace residua
{
/// The polynomials of total degree n - 1 on a simplex, as orthonormal modes. Vectors hold their
/// values in the nodes of the collapsed box, of which they are a subspace.
struct SimplexBasis
{
  /// Of the nodes on a straight simplex; they add up to 1.
  std::vector<double> weights;
  /// Of each mode; rising.
  std::vector<int> degrees;
  /// From the modes' coefficients to the nodal values.
  MatrixPair values;
  /// From nodal values to the coefficients of their projection, on a straight simplex.
  MatrixPair coefficients;

  unsigned nodes() const { return values.forward.rows(); }
  unsigned modes() const { return values.forward.columns(); }
};

const SimplexBasis &simplex_basis(int dimension, unsigned n);

constexpr unsigned simplex_modes(const int dimension, const unsigned n)
{
  return dimension == 2 ? n * (n + 1) / 2 : n * (n + 1) * (n + 2) / 6;
}

/// From nodal values to those of their projection at points in straight coordinates.
Matrix1D simplex_values_at(int dimension, unsigned n, const std::vector<Coordinates> &points);

/// From the nodes of a simplex to those of a child.
const MatrixPair &to_child_simplex(int dimension, unsigned from, unsigned to, unsigned child);

/// The weights of a straight cell's nodes, which add up to 1.
inline const std::vector<double> &node_weights(const CoarseMesh &mesh, const unsigned n)
{
  return mesh.has_simplices() ? simplex_basis(mesh.dimension(), n).weights
                              : quadrature(mesh.dimension(), n).weights;
}

/// Multiplies `count` vectors, one after the other, by a matrix. T is a number or a pack.
template <typename T>
void apply_dense(const Matrix1D &matrix, const unsigned count, const T *in, T *out)
{
  const std::size_t columns = matrix.columns();
  for (unsigned c = 0; c < count; ++c, in += columns)
    for (std::size_t i = 0; i < matrix.rows(); ++i)
    {
      const double *row = matrix.data<double>() + i * columns;
      T even = columns % 2 == 1 ? row[columns - 1] * in[columns - 1] : T(0.);
      T odd = 0.;
      for (std::size_t j = 0; j + 1 < columns; j += 2)
      {
        even += row[j] * in[j];
        odd += row[j + 1] * in[j + 1];
      }
      *out++ = even + odd;
    }
}
} // namespace residua
