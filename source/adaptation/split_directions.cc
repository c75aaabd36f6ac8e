#include "adaptation/split_directions.h"

#include <cmath>

namespace residua
{
namespace
{
// A direction is halved if it causes this much of what the worst one does. Above a tenth, corners
// take more unknowns than with isotropic splits. A shorter step costs all cells, so it takes more.
constexpr double least_share = 0.1;
constexpr double least_share_for_shorter_step = 0.5;

/// The directions in which the coordinates can still tell the Gauss points of the halves apart.
Directions above_round_off(const LocalMesh &mesh, const unsigned cell)
{
  constexpr unsigned harmless_level = 16;
  constexpr double least_width = 2e-13;
  if (mesh.cells[cell].level() <= harmless_level)
    return all_directions(3);
  const MappedPoint middle = mesh.coarse->map(mesh.cells[cell], {0.5, 0.5, 0.5});
  Directions directions = 0;
  for (int d = 0; d < mesh.dimension(); ++d)
  {
    double square = 0.;
    double noise = 0.;
    for (int j = 0; j < mesh.dimension(); ++j)
    {
      square += middle.axes[d][j] * middle.axes[d][j];
      noise += std::abs(middle.axes[d][j] * middle.x[j]);
    }
    directions |= square > least_width * noise ? 1U << d : 0U;
  }
  return directions;
}

/// For each owned cell, the directions whose halving would make it the one that needs the shortest
/// step. That is taken for the inverse of the sum of (p + 1) (p + 2) / width.
std::vector<Directions> shortening_the_step(const Space &space)
{
  std::vector<Coordinates> rates(space.mesh().owned);
  const auto sum_of = [](const Coordinates &own) { return own[0] + own[1] + own[2]; };
  double fastest = 0.;
  for (unsigned cell = 0; cell < rates.size(); ++cell)
  {
    const Coordinates widths = cell_widths(space.mesh(), cell);
    for (int d = 0; d < space.dimension(); ++d)
      rates[cell][d] = (space.degree(cell) + 1) * (space.degree(cell) + 2) / widths[d];
    fastest = std::max(fastest, sum_of(rates[cell]));
  }
  constexpr double unnoticed = 1.1;
  fastest = unnoticed * space.ranks().max(fastest);
  std::vector<Directions> directions(rates.size());
  for (unsigned cell = 0; cell < rates.size(); ++cell)
    for (int d = 0; d < space.dimension(); ++d)
      directions[cell] |= sum_of(rates[cell]) + rates[cell][d] > fastest ? 1U << d : 0U;
  return directions;
}
} // namespace

std::vector<Directions> split_directions(const Adaptation &adaptation, const Space &space,
                                         const Estimate &estimate,
                                         const std::vector<LevelRange> &levels)
{
  const LocalMesh &mesh = space.mesh();
  const int dim = mesh.dimension();
  std::vector<Directions> directions(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    directions[cell] = mesh.cells[cell].below(levels[cell].greatest, dim);
  if (mesh.splits == Splits::isotropic || adaptation.splits == Splits::isotropic)
    return directions;

  const std::vector<Directions> dear =
      adaptation.is_explicit ? shortening_the_step(space) : std::vector<Directions>(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const DirectionalParts shares = estimate.directional_shares(cell, dim);
    const double worst = std::max({shares[0], shares[1], shares[2]});
    Directions wanted = 0;
    for (int d = 0; d < dim; ++d)
      if (shares[d] >=
          worst * (has_direction(dear[cell], d) ? least_share_for_shorter_step : least_share))
        wanted |= 1U << d;
    directions[cell] &= wanted & above_round_off(mesh, cell);
  }
  return directions;
}
} // namespace residua
