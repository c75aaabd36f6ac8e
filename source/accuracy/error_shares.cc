#include "accuracy/error_shares.h"

#include "accuracy/layers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
/// The share of each cell's eta_K^2 that counts whatever the calibration says. eta_K is far too
/// large on thin simplices, and by the Peclet number where convection or change outweigh diffusion.
std::vector<double> trust_in_residual(const Indicated &solution, const double rate)
{
  const Space &space = solution.form.space();
  const NormWeights &weights = solution.weights;
  const unsigned m = space.components();
  const auto diffusion = [&](const unsigned cell)
  {
    const double *const eps = &weights.eps[cell * m];
    return *std::min_element(eps, eps + m) * std::pow(space.degree(cell) / weights.length[cell], 2);
  };
  const auto convection = [&](const unsigned cell)
  { return weights.speed[cell] * space.degree(cell) / weights.length[cell]; };
  std::vector<double> trust(space.mesh().owned);
  for (unsigned cell = 0; cell < trust.size(); ++cell)
    if ((!space.has_simplices() || weights.length[cell] <= 4.5 * weights.thickness[cell]) &&
        diffusion(cell) > 0.)
      trust[cell] = std::min(
          1.,
          std::pow(diffusion(cell) / (convection(cell) + rate * weights.capacity(cell * m)), 2));

  // An outflow layer that is nearly resolved, or that continuous elements spread over the last
  // cell, has no jump to show for it.
  for (const Face &face : space.mesh().faces)
    if (const unsigned cell = face.inner.cell;
        face.kind == Face::Kind::boundary && solution.form.problem().gives_values[face.boundary] &&
        diffusion(cell) > 0. && convection(cell) > 0.)
      trust[cell] = std::max(
          trust[cell], std::min(1., 4. * (diffusion(cell) + weights.delta[cell * m]) /
                                        (convection(cell) + rate * weights.capacity(cell * m))));
  return trust;
}

const char *cause_of(const ShareParts &parts)
{
  if (parts.may_hide_data)
    return ", where the data may hide more than has been found";
  if (parts.layers > 0.3 * parts.whole)
    return ", where a layer is thinner than the cells";
  return parts.data > 0.3 * parts.whole ? ", where the data jump or peak within the cells" : "";
}
} // namespace

ErrorShares::ErrorShares(const Indicated &solution, const double rate)
  : space(solution.form.shared_space())
  , residuals(solution.estimate.cells)
  , data(find_unseen_data(solution.form, solution.u, solution.time, solution.weights))
  , directions(zero_parts(space->mesh()))
{
  const LayerParts by_faces =
      squared_layers(solution.form, solution.u, solution.time, solution.weights);
  layers = sums_of(by_faces);
  std::vector<double> sure = trust_in_residual(solution, rate);
  for (std::size_t cell = 0; cell < residuals.size(); ++cell)
  {
    residuals[cell] *= residuals[cell];
    layers[cell] *= solution.weights.fading(cell);
    const double others = layers[cell] + data.integrated[cell] + data.missed[cell];
    sums.push_back(residuals[cell] + others);
    sure[cell] = sure[cell] * residuals[cell] + others;
  }
  const int dim = space->dimension();
  for (unsigned cell = 0; cell < directions.size(); ++cell)
    directions[cell] =
        directions_of(parts_of(cell), solution.estimate.directional_shares(cell, dim),
                      by_faces[cell], data.directions[cell], dim);
  total = root_of_sum(space->ranks(), sums);
  trusted = root_of_sum(space->ranks(), sure);
  irreducible = data.irreducible;
  is_blind = space->ranks().any(!data.blind_cells.empty());
}

Estimate ErrorShares::cells(const double least_of_blind) const
{
  std::vector<double> squares = sums;
  for (const unsigned cell : data.blind_cells)
    squares[cell] = std::max(squares[cell], least_of_blind * least_of_blind);
  return Estimate::from_squares(space->ranks(), std::move(squares), directions);
}

DirectionalParts directions_of(const ShareParts &share, const DirectionalParts &of_residual,
                               const DirectionalParts &of_layers, const DirectionalParts &of_data,
                               const int dimension)
{
  DirectionalParts parts = {};
  if (share.may_hide_data)
    return parts;
  add_parts(parts, shares_of(of_residual, dimension),
            std::max(share.whole - share.layers - share.data, 0.));
  add_parts(parts, shares_of(of_layers, dimension), share.layers);
  add_parts(parts, shares_of(of_data, dimension), share.data);
  return parts;
}

std::string place_of_largest(const Space &space, const std::vector<double> &squares,
                             const std::function<ShareParts(unsigned cell)> &parts_of)
{
  // Along a line, the error is shared by many small cells. So the level that holds most is found
  // first.
  const LocalMesh &mesh = space.mesh();
  std::vector<double> by_level(mesh.deepest_level() + 1);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    by_level[mesh.cells[cell].level()] += squares[cell];
  space.ranks().sum(by_level);
  const auto level =
      static_cast<unsigned>(std::max_element(by_level.begin(), by_level.end()) - by_level.begin());
  unsigned cell = 0;
  double own = -1.;
  for (unsigned other = 0; other < mesh.owned; ++other)
    if (mesh.cells[other].level() == level && squares[other] > own)
      own = squares[cell = other];
  std::string text;
  if (own == space.ranks().max(own) && own >= 0.)
  {
    const CoarseMesh &coarse = *space.mesh().coarse;
    Coordinates x = coarse.map(space.mesh().cells[cell], {0.5, 0.5, 0.5}).x;
    for (double &entry : x)
      entry = std::abs(entry) < 1e-5 * coarse.diameter() ? 0. : entry;
    text = fmt::format("near ({:.4g})", fmt::join(x.begin(), x.begin() + space.dimension(), ", "));
    text += cause_of(parts_of(cell));
  }
  return space.ranks().first_text(text);
}

ShareParts ErrorShares::parts_of(const unsigned cell) const
{
  return {sums[cell], layers[cell], data.integrated[cell] + data.missed[cell], data.is_blind(cell)};
}

std::string ErrorShares::place_of_largest(const std::vector<double> &squares) const
{
  return residua::place_of_largest(*space, squares,
                                   [&](const unsigned cell) { return parts_of(cell); });
}

std::string ErrorShares::largest() const
{
  return place_of_largest(is_blind ? cells(2. * total + 1e-100).cells : sums);
}

std::string ErrorShares::warning(const double size) const
{
  const Communicator &ranks = space->ranks();
  if (is_blind)
    return "the mesh misses some of the data " + largest();
  std::vector<double> squares = data.missed;
  add_multiple(squares.data(), 1., layers.data(), layers.size());
  const double others = std::hypot(root_of_sum(ranks, squares), irreducible);
  if (others <= std::max(root_of_sum(ranks, residuals), 1e-4 * size))
    return "";
  const bool is_layer = root_of_sum(ranks, layers) > root_of_sum(ranks, data.missed) + irreducible;
  return fmt::format(
      "the mesh misses {} {}. That may add {:.2g} to the error, which the estimate does not show",
      is_layer ? "a part of the solution" : "some of the data", place_of_largest(squares), others);
}
} // namespace residua
