#include "subdomains.h"

namespace residua
{
Subdomains::Subdomains(const CoarseMesh &mesh_, const RedBlackMethod &method)
  : mesh(mesh_)
  , counts(method.subdomains)
  , bounds(mesh.bounds())
{
}

unsigned Subdomains::of(const Cell &cell) const
{
  const Coordinates centre = mesh.map(cell, {0.5, cell.is_simplex ? 1. / 3 : 0.5}).x;
  unsigned number = 0;
  for (int d = mesh.dimension(); d-- > 0;)
  {
    // A centre on an interface must fall to one side whatever the round-off.
    const double place =
        counts[d] * (centre[d] - bounds[0][d]) / (bounds[1][d] - bounds[0][d]) + 1e-9;
    number = number * counts[d] + static_cast<unsigned>(std::clamp(place, 0., counts[d] - 1.));
  }
  return number;
}

double Subdomains::width() const
{
  double least = INFINITY;
  for (int d = 0; d < mesh.dimension(); ++d)
    if (counts[d] > 1)
      least = std::min(least, (bounds[1][d] - bounds[0][d]) / counts[d]);
  return least;
}
} // namespace residua
