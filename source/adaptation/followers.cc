#include "adaptation/followers.h"

#include "mesh/forest/ghost_exchange.h"

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
/// The flux that a cell would have to take if it did not halve each direction, or raise its degree.
using Fluxes = std::array<double, 4>;
constexpr unsigned of_degree = 3;

Fluxes own_fluxes(const Space &space, const NormWeights::InLine &line, const Estimate &estimate,
                  const MeshChanges &changes, const unsigned cell)
{
  const DirectionalParts shares = estimate.directional_shares(cell, space.dimension());
  const auto flux_of = [&](const double share)
  { return estimate.cells[cell] * std::sqrt(share) / line.yield; };
  Fluxes fluxes = {};
  double along = 0.;
  for (int d = 0; d < space.dimension(); ++d)
    if (std::isinf(line.decays[d]))
    {
      along += shares[d];
      fluxes[d] = has_direction(changes.shapes[cell].split, d) ? flux_of(shares[d]) : 0.;
    }
  fluxes[of_degree] = changes.degrees[cell] > space.degree(cell) ? flux_of(along) : 0.;
  return fluxes;
}

class Spreading
{
public:
  Spreading(const Space &space_, std::vector<NormWeights::InLine> lines_, const double least_)
    : space(space_)
    , mesh(space.mesh())
    , lines(std::move(lines_))
    , least(least_)
  {
    append_ghosts(mesh, lines);
  }

  /// Its result is the same in any order.
  void spread(std::vector<Fluxes> &fluxes)
  {
    for (bool is_unsettled = true; is_unsettled;)
    {
      append_ghosts(mesh, fluxes);
      for (const Face &face : mesh.faces)
        pass_both_ways(face, fluxes);
      for (auto face = mesh.faces.rbegin(); face != mesh.faces.rend(); ++face)
        pass_both_ways(*face, fluxes);
      is_unsettled = mesh.communicator.any(std::exchange(has_risen, false));
    }
  }

private:
  void pass_both_ways(const Face &face, std::vector<Fluxes> &fluxes)
  {
    if (face.kind == Face::Kind::boundary || face.contact > 0)
      return;
    pass(face.inner, face.outer, fluxes);
    pass(face.outer, face.inner, fluxes);
  }

  /// A cell that already resolves more along the face need not follow.
  void pass(const FaceSide &from, const FaceSide &to, std::vector<Fluxes> &fluxes)
  {
    const NormWeights::InLine &line = lines[to.cell];
    if (to.cell >= mesh.owned || std::isinf(line.decays[to.face / 2]))
      return;
    const auto take = [&](const unsigned kind, const unsigned own_kind)
    {
      const double flux = fluxes[from.cell][kind] * std::exp(-line.decays[to.face / 2]);
      if (flux * line.yield >= least && flux > fluxes[to.cell][own_kind])
      {
        fluxes[to.cell][own_kind] = flux;
        has_risen = true;
      }
    };
    for (int k = 1; k < mesh.dimension(); ++k)
      if (const unsigned there = from.directions()[k], here = to.directions()[k];
          mesh.cells[to.cell].levels[here] <= mesh.cells[from.cell].levels[there])
        take(there, here);
    if (space.degree(to.cell) <= space.degree(from.cell))
      take(of_degree, of_degree);
  }

  const Space &space;
  const LocalMesh &mesh;
  std::vector<NormWeights::InLine> lines;
  double least;
  bool has_risen = false;
};
} // namespace

std::vector<Follower> find_followers(const Space &space, const NormWeights &weights,
                                     const Estimate &estimate, const MeshChanges &changes,
                                     const double least)
{
  std::vector<Fluxes> own;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    own.push_back(own_fluxes(space, weights.lines[cell], estimate, changes, cell));
  std::vector<Fluxes> fluxes = own;
  Spreading(space, weights.lines, least).spread(fluxes);

  std::vector<Follower> followers(own.size());
  for (unsigned cell = 0; cell < followers.size(); ++cell)
    for (unsigned kind = 0; kind <= of_degree; ++kind)
      if (fluxes[cell][kind] > own[cell][kind])
      {
        Follower &follower = followers[cell];
        follower.indicator =
            std::max(follower.indicator, fluxes[cell][kind] * weights.lines[cell].yield);
        follower.raises = follower.raises || kind == of_degree;
        follower.split |= kind == of_degree ? 0U : 1U << kind;
      }
  return followers;
}
} // namespace residua
