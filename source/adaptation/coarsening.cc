#include "adaptation/coarsening.h"

#include "space/simplex_basis.h"
#include "space/transfer.h"

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
/// For each degree, `beyond` plus the shells above that degree.
std::vector<double> losses(std::vector<double> shells, double beyond)
{
  for (std::size_t k = shells.size(); k-- > 0;)
    beyond += std::exchange(shells[k], beyond);
  return shells;
}
} // namespace

CoarseningCost::CoarseningCost(const Operator &form_, const Vector &u_, const NormWeights &weights_)
  : form(form_)
  , u(u_)
  , weights(weights_)
  , reference(form.problem().reference)
{
}

/// The first Legendre polynomial that is missing has about the wave number k = 4 (p + 1) / h. Each
/// term of the equation leaves a residual of it, whose dual norm divides by delta + eps k^2.
ShellWeights CoarseningCost::prices(const unsigned cell, const Directions merged,
                                    const int degree) const
{
  const LocalMesh &mesh = form.space().mesh();
  Coordinates widths = {};
  if (mesh.splits == Splits::directional)
    widths = cell_widths(mesh, cell);
  else
    widths.fill(form.geometry().width(cell));
  const double volume = parts_of(merged) * form.volume(cell);
  ShellWeights result(reference.size());
  for (int d = 0; d < mesh.dimension(); ++d)
    for (std::size_t c = 0, i = cell * reference.size(); c < reference.size(); ++c, ++i)
    {
      const double k = (has_direction(merged, d) ? 2. : 4.) * (degree + 1) / widths[d];
      const double stiffness = weights.delta[i] + weights.eps[i] * k * k;
      result[c][d] = volume * (stiffness + std::pow(weights.speed[cell] * k, 2) / stiffness) /
                     (reference[c] * reference[c]);
    }
  return result;
}

std::vector<double> CoarseningCost::of_lowering(const unsigned cell) const
{
  const Space &space = form.space();
  const int degree = space.degree(cell);
  return losses(squared_shells(*space.mesh().coarse, degree, &u[space.offset(cell)],
                               prices(cell, 0, degree - 1)),
                0.);
}

std::vector<double> CoarseningCost::of_merging(const std::vector<unsigned> &family,
                                               const Directions merged, const int highest) const
{
  const Space &space = form.space();
  const int dim = space.dimension();
  const Cell parent = space.mesh().cells[family[0]].parent(merged);
  const std::vector<double> joined = values_on_new_cell(space, u, family[0], parent, highest);
  const ShellWeights price = prices(family[0], merged, highest);
  std::vector<double> dearest(price.size());
  for (std::size_t c = 0; c < price.size(); ++c)
    for (int d = 0; d < dim; ++d)
      dearest[c] = std::max(dearest[c], has_direction(merged, d) ? price[c][d] : 0.);

  double beyond = 0.;
  for (const unsigned child : family)
  {
    const unsigned n = space.degree(child) + 1;
    const std::vector<double> &shares = node_weights(*space.mesh().coarse, n);
    const std::vector<double> values =
        to_part(dim, parent, highest + 1, space.mesh().cells[child], n, &MatrixPair::forward,
                space.components(), joined.data());
    for (std::size_t c = 0, i = 0; c < price.size(); ++c)
      for (unsigned q = 0; q < shares.size(); ++q, ++i)
        beyond += dearest[c] * shares[q] * std::pow(values[i] - u[space.offset(child) + i], 2);
  }
  return losses(squared_shells(*space.mesh().coarse, highest, joined.data(), price),
                beyond / parts_of(merged));
}
} // namespace residua
