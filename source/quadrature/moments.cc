#include "quadrature/moments.h"

#include "space/tensor_product.h"

namespace residua
{
Moments::Moments(PiecePoints &points, const Region &region, const Subdivision &subdivision,
                 const unsigned rows_, const unsigned nodes_, const PieceData &data)
  : directions(points.dimension() - (region.face == Region::whole_cell ? 0 : 1))
  , rows(rows_)
  , nodes(nodes_)
  , integrals((rows + 1) * power(nodes, directions))
{
  for (const Piece &piece : subdivision.pieces)
    if (piece.is_leaf())
    {
      points.select(region, piece, nodes - 1);
      points.add_moments(nodes, rows, data(points), integrals.data());
    }
}

bool Moments::is_finite() const
{
  return std::all_of(integrals.begin(), integrals.end(),
                     [](const double value) { return std::isfinite(value); });
}

std::vector<double> Moments::projection(const unsigned n) const
{
  const Matrix1D *const lower = &interpolation(n, nodes).transposed;
  std::vector<double> values =
      n == nodes ? integrals
                 : apply_to_cell({lower, lower, lower}, directions, rows + 1, integrals.data());
  const std::size_t size = power(n, directions);
  for (std::size_t i = 0; i < rows * size; ++i)
    values[i] /= values[rows * size + i % size];
  values.resize(rows * size);
  return values;
}
} // namespace residua
