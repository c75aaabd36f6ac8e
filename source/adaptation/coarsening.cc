#include "adaptation/coarsening.h"

#include "adaptation/shells.h"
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
std::vector<double> CoarseningCost::prices(const unsigned cell, const double volume,
                                           const int degree) const
{
  const double k = 4. * (degree + 1) / form.geometry().width(cell) /
                   std::pow(volume / form.volume(cell), 1. / form.space().dimension());
  std::vector<double> result;
  for (std::size_t c = 0, i = cell * reference.size(); c < reference.size(); ++c, ++i)
  {
    const double stiffness = weights.delta[i] + weights.eps[i] * k * k;
    result.push_back(volume * (stiffness + std::pow(weights.speed[cell] * k, 2) / stiffness) /
                     (reference[c] * reference[c]));
  }
  return result;
}

std::vector<double> CoarseningCost::of_lowering(const unsigned cell) const
{
  const Space &space = form.space();
  const int degree = space.degree(cell);
  return losses(squared_shells(*space.mesh().coarse, degree, &u[space.offset(cell)],
                               prices(cell, form.volume(cell), degree - 1)),
                0.);
}

std::vector<double> CoarseningCost::of_merging(const unsigned cell, const int highest) const
{
  const Space &space = form.space();
  const int dim = space.dimension();
  const unsigned family = power(2, dim);
  const Cell parent = space.mesh().cells[cell].parent();
  const std::vector<double> merged = values_on_new_cell(space, u, cell, parent, highest);
  const std::vector<double> price = prices(cell, family * form.volume(cell), highest);

  double beyond = 0.;
  for (unsigned child = cell; child < cell + family; ++child)
  {
    const unsigned n = space.degree(child) + 1;
    const std::vector<double> &shares = node_weights(*space.mesh().coarse, n);
    const std::vector<double> values =
        to_part(dim, parent, highest + 1, space.mesh().cells[child], n, &MatrixPair::forward,
                space.components(), merged.data());
    for (std::size_t c = 0, i = 0; c < price.size(); ++c)
      for (unsigned q = 0; q < shares.size(); ++q, ++i)
        beyond += price[c] * shares[q] * std::pow(values[i] - u[space.offset(child) + i], 2);
  }
  return losses(squared_shells(*space.mesh().coarse, highest, merged.data(), price),
                beyond / family);
}
} // namespace residua
