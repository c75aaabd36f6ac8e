#include "quadrature/piece_doubts.h"

#include "space/lanes.h"

#include <numeric>

namespace residua
{
PieceDoubts::PieceDoubts(const LocalMesh &mesh)
  : ranks(mesh.communicator)
  , points(mesh)
  , sizes(mesh.owned)
{
}

void PieceDoubts::add(const Region &region, const Subdivision &subdivision, const unsigned degree,
                      const Function &integrand)
{
  for (const Piece &piece : subdivision.pieces)
    if (piece.is_leaf())
    {
      const auto integral = [&](const unsigned extra_points)
      {
        points.select(region, piece, degree, extra_points);
        const Pack *const values = integrand(points);
        return sum_of_lanes(
            std::inner_product(values, values + points.at(0.).size, points.weights(), Pack(0.)));
      };
      if (const double change = integral(1) - integral(0); std::isfinite(change))
      {
        sum += change;
        squares += change * change;
        sizes[region.cell] += std::abs(change);
      }
    }
}

/// The errors along a curved jump cancel by chance, and those along a straight one may not. The
/// longer rule has errors too, hence the factor.
std::vector<double> PieceDoubts::by_cells() const
{
  std::vector<double> sums = {sum, squares, std::accumulate(sizes.begin(), sizes.end(), 0.)};
  ranks.sum(sums);
  const double whole = 2. * (std::abs(sums[0]) + std::sqrt(sums[1]));
  std::vector<double> parts = sizes;
  for (double &part : parts)
    part *= sums[2] > 0. ? whole / sums[2] : 0.;
  return parts;
}
} // namespace residua
