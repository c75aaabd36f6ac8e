#include "curving/anchors.h"

#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <queue>
#include <set>

namespace residua::curving
{
namespace
{
/// In sizes of the displacement. A layer's thickness then changes by a sixth at most.
constexpr double reach = 6.;

struct Foot
{
  Anchor anchor;
  Coordinates offset = {};
  double distance = INFINITY;
};

/// The point nearest to x in the inside of a straight piece, if there is one.
Foot foot_on(const GivenMesh &mesh, const Part &piece, const Coordinates &x)
{
  const std::vector<Coordinates> corners = mesh.positions(piece.nodes);
  const Form form = piece.form();
  const auto at = [&](const Coordinates &s) { return combined({hats_at(form, s)}, corners)[0]; };
  Coordinates s = {};
  for (int iteration = 0; form.dimension > 0 && iteration < (corners.size() == 4 ? 5 : 1);
       ++iteration)
  {
    const Coordinates here = at(s);
    const Coordinates rest = difference(x, here);
    const Coordinates a = difference(at(moved(s, 1., {1., 0., 0.})), here);
    const Coordinates b = difference(at(moved(s, 1., {0., 1., 0.})), here);
    const Coordinates normal = cross(a, b);
    s = moved(s, 1. / (form.dimension == 1 ? dot(a, a) : dot(normal, normal)),
              form.dimension == 1
                  ? Coordinates{dot(rest, a)}
                  : Coordinates{dot(cross(rest, b), normal), dot(cross(a, rest), normal)});
  }
  const std::vector<double> hats = hats_at(form, s);
  if (!(*std::min_element(hats.begin(), hats.end()) > 1e-9))
    return {};
  const Coordinates offset = difference(x, at(s));
  return {{piece.nodes, hats}, offset, length(offset)};
}

class Spreading
{
public:
  Spreading(const Walls &walls_, const Feature &feature,
            const std::map<std::size_t, double> &sizes_)
    : walls(walls_)
    , mesh(walls.mesh)
    , own(feature.front()->patches)
    , sizes(sizes_)
  {
    for (const Walls::Piece *const piece : feature)
      collect(*piece);
    for (const auto &[node, pieces] : around)
      feet[node] = {{{node}, {1.}, 1.}, {}, 0.};
  }

  Anchors run()
  {
    find_feet();
    const Nodes blocked = keep_other_walls();
    fade_towards(blocked);
    keep_faces_at_rim();
    Anchors anchors;
    for (const auto &[node, foot] : feet)
      anchors[node] = foot.anchor;
    return anchors;
  }

private:
  using Entry = std::pair<double, std::size_t>;
  using NearestFirst = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

  enum class Where
  {
    anywhere,
    on_rim
  };

  void collect(const Walls::Piece &piece)
  {
    for (const std::size_t node : piece.nodes)
      around[node].insert(key_of(piece.nodes));
    for (const Part &side : piece.sides())
      collect(*walls.find(side.nodes));
  }

  /// Seeks only beside the foot of a neighbor.
  Foot nearest(const std::size_t node, const Nodes &beside, const Where where) const
  {
    Foot best;
    for (const std::size_t corner : beside)
      for (const Nodes &key : around.at(corner))
        for (const Walls::Piece *const piece : with_sides(walls.pieces.at(key)))
          if (where == Where::anywhere || piece->patches != own)
            if (Foot foot = foot_on(mesh, *piece, mesh.description.nodes[node]);
                foot.distance < best.distance * (1. - 1e-12))
              best = std::move(foot);
    double size = 0.;
    for (std::size_t k = 0; k < best.anchor.nodes.size(); ++k)
      size += best.anchor.hats[k] * sizes.at(best.anchor.nodes[k]);
    best.anchor.weight = best.distance < reach * size ? 1. - best.distance / (reach * size) : 0.;
    return best;
  }

  /// With its corners, which may be nearer than its inside.
  Feature with_sides(const Walls::Piece &piece) const
  {
    Feature all = {&piece};
    for (const std::size_t node : piece.nodes.size() == 2 ? piece.nodes : Nodes())
      all.insert(all.begin(), walls.find({node}));
    return all;
  }

  void find_feet()
  {
    NearestFirst queue;
    for (const auto &[node, foot] : feet)
      queue.emplace(0., node);
    while (!queue.empty())
    {
      const auto [distance, node] = queue.top();
      queue.pop();
      if (distance > feet.at(node).distance)
        continue;
      for (const std::size_t next : mesh.neighbors(node))
      {
        Foot &known = feet[next];
        if (known.distance <= distance || !tried.emplace(next, feet.at(node).anchor.nodes).second)
          continue;
        if (Foot foot = nearest(next, feet.at(node).anchor.nodes, Where::anywhere);
            foot.distance < known.distance * (1. - 1e-9))
        {
          // Its neighbors need feet if it has ever had a weight.
          if (foot.anchor.weight > 0.)
            queue.emplace(foot.distance, next);
          known = std::move(foot);
        }
      }
    }
  }

  /// On a feature that has been curved, or will be without regard to this one. Null if on none.
  const Walls::Piece *held(const Nodes &nodes) const
  {
    const Walls::Piece *const piece = walls.find(nodes);
    return piece != nullptr && piece->patches != own && piece->patches.size() >= own.size()
               ? piece
               : nullptr;
  }

  /// The displacement vanishes on the rim, so a wall at the side stays in place if it follows that.
  /// Returns the corners of the walls across, which must not follow at all.
  Nodes keep_other_walls()
  {
    Nodes blocked;
    for (auto &[node, foot] : feet)
      if (const Walls::Piece *const corner = held({node});
          corner != nullptr && around.count(node) == 0 && foot.anchor.weight > 0.)
      {
        bool is_across = false;
        for (const Coordinates &normal : walls.normals(*corner, mesh.description.nodes[node]))
          is_across = is_across || std::abs(dot(normal, foot.offset)) > 0.8 * foot.distance;
        if (const Foot on_rim = nearest(node, foot.anchor.nodes, Where::on_rim);
            !is_across && std::isfinite(on_rim.distance))
          foot = on_rim;
        else
          blocked.push_back(node);
      }
    return blocked;
  }

  /// In a gap between two walls, their weights then add up to 1.
  void fade_towards(const Nodes &blocked)
  {
    NearestFirst queue;
    for (const std::size_t node : blocked)
      queue.emplace(0., node);
    std::set<std::size_t> done;
    while (!queue.empty())
    {
      const auto [distance, node] = queue.top();
      queue.pop();
      const auto foot = feet.find(node);
      if (foot == feet.end() || foot->second.distance == 0. || foot->second.anchor.weight == 0. ||
          !done.insert(node).second)
        continue;
      double &weight = foot->second.anchor.weight;
      weight = std::min(weight, distance / (distance + foot->second.distance));
      for (const std::size_t next : mesh.neighbors(node))
        queue.emplace(distance + residua::distance(mesh.description.nodes[node],
                                                   mesh.description.nodes[next]),
                      next);
    }
  }

  /// A held edge or face with any weight needs all its feet on the rim.
  void keep_faces_at_rim()
  {
    for (const auto &[node, foot] : feet)
      if (foot.anchor.weight > 0. && held({node}) != nullptr)
        for (const std::size_t cell : mesh.cells_at[node])
          for (const Part &face : mesh.faces(cell))
            if (walls.find(face.nodes) != nullptr)
              keep_at_rim(face, node);
  }

  void keep_at_rim(const Part &part, const std::size_t weighted)
  {
    if (std::find(part.nodes.begin(), part.nodes.end(), weighted) == part.nodes.end())
      return;
    if (held(part.nodes) == nullptr)
      for (const Part &side : part.sides())
        keep_at_rim(side, weighted);
    else
      for (const std::size_t node : part.nodes)
        if (Foot &foot = feet.at(node); foot.anchor.weight == 0.)
        {
          const Foot on_rim = nearest(node, feet.at(weighted).anchor.nodes, Where::on_rim);
          foot.anchor = {on_rim.anchor.nodes, on_rim.anchor.hats, 0.};
        }
  }

  const Walls &walls;
  const GivenMesh &mesh;
  const Walls::PatchSet &own;
  const std::map<std::size_t, double> &sizes;
  /// For each corner of the feature and its rim, the keys of their pieces that hold it.
  std::map<std::size_t, std::set<Nodes>> around;
  std::map<std::size_t, Foot> feet;
  std::set<std::pair<std::size_t, Nodes>> tried;
};
} // namespace

Anchors own_anchors(const Feature &feature)
{
  Anchors anchors;
  for (const Walls::Piece *const piece : feature)
    for (const std::size_t node : piece->nodes)
      anchors[node] = {{node}, {1.}, 1.};
  return anchors;
}

Anchors spread_anchors(const Walls &walls, const Feature &feature,
                       const std::map<std::size_t, double> &sizes)
{
  return Spreading(walls, feature, sizes).run();
}
} // namespace residua::curving
