#include "collocation_sites.h"

#include <cmath>

namespace residua
{
std::optional<SiteGroup> site_at(const LocalMesh &mesh, const std::vector<double> &point)
{
  Coordinates x = {};
  std::copy(point.begin(), point.end(), x.begin());
  const std::vector<PointInCell> places = locate(mesh, x);
  if (places.empty())
    return std::nullopt;
  for (const auto &[cell, reference] : places)
    for (const Face &face : mesh.faces)
      if (const unsigned number = face.inner.face;
          face.kind == Face::Kind::boundary && face.inner.cell == cell &&
          std::abs(reference[number / 2] - number % 2) < 1e-9)
        return SiteGroup{{{x, mesh.cells[cell].tree, face.boundary,
                           mesh.coarse->outward_normal(mesh.cells[cell], number, reference)}},
                         {1.},
                         true};
  return SiteGroup{{{x, mesh.cells[places[0].cell].tree}}, {1.}};
}

SiteGroup chebyshev_sites(const LocalMesh &mesh, const std::size_t count)
{
  const auto [lower, upper] = mesh.coarse->bounds();
  SiteGroup group;
  for (unsigned n = 1; group.sites.size() < count; ++n)
  {
    group.sites.clear();
    for (unsigned number = 0; number < power(n, mesh.dimension()); ++number)
    {
      Coordinates x = {};
      for (int d = 0; d < mesh.dimension(); ++d)
        x[d] = lower[d] + (upper[d] - lower[d]) *
                              (1. - std::cos(M_PI * (number / power(n, d) % n + 0.5) / n)) / 2;
      if (const std::vector<PointInCell> places = locate(mesh, x); !places.empty())
        group.sites.push_back({x, mesh.cells[places[0].cell].tree});
    }
  }
  group.weights.assign(group.sites.size(), 1.);
  return group;
}
} // namespace residua
