#include "simulation/checks/normal_jumps.h"

#include "formula/jumps.h"
#include "problem/forcing.h"
#include "problem/point_list.h"

#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
/// A place on an interface, and the coarse cell to which its normal points.
struct Crossing
{
  Site site;
  std::uint32_t tree_beyond;
};

class JumpSearch
{
public:
  JumpSearch(const Formula &velocity_, const LocalMesh &mesh_, const double time_)
    : velocity(velocity_)
    , mesh(mesh_)
    , coarse(*mesh.coarse)
    , dim(mesh.dimension())
    , time(time_)
  {
  }

  std::optional<Coordinates> on_planes(const std::vector<Site> &sites) const
  {
    const auto [low, high] = coarse.bounds();
    for (int d = 0; d < dim; ++d)
      for (const double plane : find_jumps(plane_switches(velocity[d]), d, {low[d], high[d]}))
      {
        std::vector<Crossing> crossings;
        for (Site site : sites)
        {
          site.x[d] = plane;
          site.normal[d] = 1.;
          crossings.push_back({site, site.tree});
        }
        if (const auto x = first_jump(crossings, 0.))
          return x;
      }
    return std::nullopt;
  }

  std::optional<Coordinates> on_level_sets(const std::vector<Site> &sites) const
  {
    const Formula levels = switching_functions(velocity);
    for (unsigned k = 0; k < levels.size(); ++k)
      if (const auto x = first_jump(zeros_of(levels[k], sites), 1e-6))
        return x;
    return std::nullopt;
  }

  /// The faces may only approximate a curved interface along which the flow slides.
  std::optional<Coordinates> between_materials() const
  {
    std::vector<Crossing> crossings;
    for (const Face &face : mesh.faces)
      if (const Cell &cell = mesh.cells[face.inner.cell]; face.kind != Face::Kind::boundary)
        if (const std::uint32_t beyond = mesh.cells[face.outer.cell].tree;
            coarse.material(cell.tree).id != coarse.material(beyond).id)
        {
          Coordinates middle = {0.5, 0.5, 0.5};
          middle[face.inner.face / 2] = face.inner.face % 2;
          crossings.push_back({{coarse.map(cell, middle).x, cell.tree, 0,
                                coarse.outward_normal(cell, face.inner.face, middle)},
                               beyond});
        }
    constexpr double slant_of_facets = 0.25;
    return first_jump(crossings, slant_of_facets);
  }

private:
  /// [site][component]
  Vector values_of(const Formula &formula, const std::vector<Site> &sites) const
  {
    Vector values;
    if (!sites.empty())
    {
      const PointList list(coarse, sites.data(), sites.size());
      std::vector<Pack> storage;
      list.append(evaluate(formula, list.at(time), storage), formula.size(), values);
    }
    return values;
  }

  /// By bisection, where the sign changes between consecutive sites of one material.
  std::vector<Crossing> zeros_of(const Formula &level, const std::vector<Site> &sites) const
  {
    const Vector values = values_of(level, sites);
    std::vector<Site> below;
    std::vector<Site> above;
    for (std::size_t i = 1; i < sites.size(); ++i)
      if ((values[i - 1] < 0.) != (values[i] < 0.) &&
          coarse.material(sites[i - 1].tree).id == coarse.material(sites[i].tree).id)
      {
        below.push_back(sites[values[i] < 0. ? i : i - 1]);
        above.push_back(sites[values[i] < 0. ? i - 1 : i]);
      }
    std::vector<Site> middles = below;
    for (int halvings = 0; halvings < 60; ++halvings)
    {
      for (std::size_t i = 0; i < middles.size(); ++i)
        for (int d = 0; d < dim; ++d)
          middles[i].x[d] = 0.5 * (below[i].x[d] + above[i].x[d]);
      const Vector between = values_of(level, middles);
      for (std::size_t i = 0; i < middles.size(); ++i)
        (between[i] < 0. ? below : above)[i] = middles[i];
    }

    const Vector with_slopes = values_of(with_gradient(level, dim), middles);
    std::vector<Crossing> crossings;
    for (std::size_t i = 0; i < middles.size(); ++i)
    {
      const double *const slope = &with_slopes[i * (dim + 1) + 1];
      const double size = std::sqrt(std::inner_product(slope, slope + dim, slope, 0.));
      for (int d = 0; d < dim; ++d)
        middles[i].normal[d] = slope[d] / size;
      if (std::isnormal(size))
        crossings.push_back({middles[i], middles[i].tree});
    }
    return crossings;
  }

  /// `distance` along the normal is in units of the positions' round-off, with a margin.
  Vector velocities(const std::vector<Crossing> &crossings, const double distance) const
  {
    std::vector<Site> sites;
    for (const auto &[site, tree_beyond] : crossings)
    {
      const double unit =
          1e-11 * std::max(coarse.diameter(), std::hypot(site.x[0], site.x[1], site.x[2]));
      sites.push_back({site.x, distance > 0. ? tree_beyond : site.tree});
      for (int d = 0; d < dim; ++d)
        sites.back().x[d] += distance * unit * site.normal[d];
    }
    return values_of(velocity, sites);
  }

  /// The normal part may be `slant` times the whole jump.
  std::optional<Coordinates> first_jump(const std::vector<Crossing> &crossings,
                                        const double slant) const
  {
    const std::array values = {velocities(crossings, -1e3), velocities(crossings, -1.),
                               velocities(crossings, 1.), velocities(crossings, 1e3)};
    for (std::size_t i = 0; i < crossings.size(); ++i)
    {
      const Site &site = crossings[i].site;
      const auto across = [&](const std::size_t k)
      {
        return std::inner_product(site.normal.begin(), site.normal.begin() + dim,
                                  &values[k][i * dim], 0.);
      };
      double whole = 0.;
      double speed = 0.;
      for (std::size_t j = i * dim; j < (i + 1) * dim; ++j)
      {
        whole = std::hypot(whole, values[2][j] - values[1][j]);
        speed = std::hypot(speed, values[1][j]);
      }
      // Unlike a jump, a steep slope changes far less over a shorter distance.
      const double least = 0.9 * std::abs(across(3) - across(0)) + 1e-6 * speed;
      if (std::abs(across(2) - across(1)) > std::max(least, slant * whole))
        return site.x;
    }
    return std::nullopt;
  }

  const Formula &velocity;
  const LocalMesh &mesh;
  const CoarseMesh &coarse;
  int dim;
  double time;
};
} // namespace

std::optional<Coordinates> find_normal_jump(const Formula &velocity, const LocalMesh &mesh,
                                            const std::vector<Site> &sites, const double time)
{
  const JumpSearch search(velocity, mesh, time);
  if (const auto x = search.on_planes(sites))
    return x;
  if (const auto x = search.on_level_sets(sites))
    return x;
  return search.between_materials();
}
} // namespace residua
