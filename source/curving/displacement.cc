#include "curving/displacement.h"

#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace residua::curving
{
namespace
{
/// Those with more patches first.
std::vector<Feature> features_of(const Walls &walls)
{
  std::map<Walls::PatchSet, Feature> by_patches;
  for (const auto &[key, piece] : walls.pieces)
    by_patches[piece.patches].push_back(&piece);
  std::vector<Feature> features;
  for (auto &[patches, feature] : by_patches)
  {
    std::stable_sort(feature.begin(), feature.end(),
                     [](const Part *a, const Part *b)
                     { return a->nodes.size() < b->nodes.size(); });
    features.push_back(std::move(feature));
  }
  std::stable_sort(features.begin(), features.end(),
                   [](const Feature &a, const Feature &b)
                   { return a[0]->patches.size() > b[0]->patches.size(); });
  return features;
}

/// For Bubble's constructor.
std::vector<std::array<std::size_t, 2>> edges_opposite(const Walls &walls, const Walls::Piece &edge)
{
  std::set<std::array<std::size_t, 2>> edges;
  if (edge.nodes.size() == 2 && edge.patches.size() == 1)
    for (const std::size_t cell : walls.mesh.cells_at[edge.nodes[0]])
      for (const Part &face : walls.mesh.faces(cell))
      {
        const Nodes &nodes = face.nodes;
        const std::size_t a = std::find(nodes.begin(), nodes.end(), edge.nodes[0]) - nodes.begin();
        const std::size_t b = std::find(nodes.begin(), nodes.end(), edge.nodes[1]) - nodes.begin();
        if (nodes.size() == 4 && std::max(a, b) < 4 && walls.find(nodes) != nullptr)
          edges.insert({nodes[3 - b], nodes[3 - a]});
      }
  return {edges.begin(), edges.end()};
}

/// A bubble reaches to the far corners of the faces beside it.
std::map<std::size_t, double> widened(const std::map<std::size_t, double> &sizes,
                                      const Feature &feature)
{
  std::map<std::size_t, double> wide;
  for (const Part *const piece : feature)
    for (const std::size_t node : piece->nodes)
      for (const std::size_t other : piece->nodes)
        wide[node] = std::max(wide[node], sizes.at(other));
  return wide;
}
} // namespace

bool Displacement::Bulge::move(const Nodes &corners, const ReferencePoints &points,
                               std::vector<Coordinates> &x) const
{
  std::vector<double> weights(corners.size());
  // For each corner of the feature, its hat at each of these corners.
  std::map<std::size_t, std::vector<double>> followed;
  for (std::size_t k = 0; k < corners.size(); ++k)
    if (const auto found = anchors.find(corners[k]); found != anchors.end())
    {
      const Anchor &anchor = found->second;
      weights[k] = anchor.weight;
      for (std::size_t i = 0; i < anchor.nodes.size(); ++i)
        followed.try_emplace(anchor.nodes[i], corners.size()).first->second[k] = anchor.hats[i];
    }

  bool has_moved = false;
  for (const Bubble *const bubble : bubbles_at(followed))
  {
    std::vector<const std::vector<double> *> rows;
    for (const std::size_t node : bubble->nodes)
      rows.push_back(followed.count(node) > 0 ? &followed.at(node) : nullptr);
    std::vector<double> hats(rows.size());
    for (std::size_t point = 0; point < x.size(); ++point)
    {
      const auto interpolated = [&](const std::vector<double> &values)
      { return std::inner_product(values.begin(), values.end(), points.hats[point].begin(), 0.); };
      for (std::size_t i = 0; i < rows.size(); ++i)
        hats[i] = rows[i] != nullptr ? interpolated(*rows[i]) : 0.;
      const Coordinates before = x[point];
      x[point] = moved(before, interpolated(weights), bubble->at(hats));
      has_moved = has_moved || x[point] != before;
    }
  }
  return has_moved;
}

std::vector<const Bubble *>
Displacement::Bulge::bubbles_at(const std::map<std::size_t, std::vector<double>> &followed) const
{
  std::map<std::size_t, unsigned> counts;
  for (const auto &[node, hats] : followed)
    for (auto [entry, end] = holders.equal_range(node); entry != end; ++entry)
      ++counts[entry->second];
  std::vector<const Bubble *> found;
  for (const auto &[index, count] : counts)
    if (const std::size_t size = bubbles[index].nodes.size(); count >= (size > 3 ? 2 : size))
      found.push_back(&bubbles[index]);
  return found;
}

Displacement::Displacement(const Walls &walls_, const double deviation_, const int highest_order_)
  : walls(walls_)
  , deviation(deviation_)
  , highest_order(highest_order_)
  , bulges_at(walls.mesh.description.nodes.size())
{
  for (const Feature &feature : features_of(walls))
    add(feature);
}

bool Displacement::move(const Nodes &corners, const ReferencePoints &points,
                        std::vector<Coordinates> &x) const
{
  bool has_moved = false;
  for (const std::size_t index : bulges_on(corners))
    has_moved = bulges[index].move(corners, points, x) || has_moved;
  return has_moved;
}

std::set<std::size_t> Displacement::bulges_on(const Nodes &corners) const
{
  std::set<std::size_t> indices;
  for (const std::size_t node : corners)
    indices.insert(bulges_at[node].begin(), bulges_at[node].end());
  return indices;
}

void Displacement::add(const Feature &feature)
{
  Bulge bulge = {own_anchors(feature), {}, {}};
  std::map<std::size_t, double> sizes;
  for (const Walls::Piece *const piece : feature)
  {
    const Bubble bubble = fitted(*piece, bulge);
    for (const std::size_t node : piece->nodes)
      sizes[node] = std::max(sizes[node], bubble.size);
    if (bubble.order == 0)
      continue;
    for (const std::size_t node : bubble.nodes)
      bulge.holders.emplace(node, bulge.bubbles.size());
    bulge.bubbles.push_back(bubble);
    greatest_order = std::max(greatest_order, bubble.order);
  }
  if (bulge.bubbles.empty())
    return;
  bulge.anchors = spread_anchors(walls, feature, widened(sizes, feature));
  for (const auto &[node, anchor] : bulge.anchors)
    if (anchor.weight > 0.)
      bulges_at[node].push_back(bulges.size());
  bulges.push_back(std::move(bulge));
}

/// Each order projects the points of the one before, which are spaced more evenly on the surface
/// than those of the chord. The error then falls far sooner.
Bubble Displacement::fitted(const Walls::Piece &piece, const Bulge &growing) const
{
  Bubble best(piece.nodes, edges_opposite(walls, piece));
  if (!walls.has_surface(piece) && !reaches(piece.nodes))
    return best;
  // The bubble that would put those nodes in their places, and how far they are from those now.
  const auto wanted = [&](const int order, const Bubble &bubble)
  {
    const ReferencePoints &points = lobatto_nodes(piece.form(), order, Extent::inside);
    const std::vector<Coordinates> given = walls.mesh.points(piece, points);
    std::vector<Coordinates> without = given;
    move(piece.nodes, points, without);
    growing.move(piece.nodes, points, without);
    std::vector<Coordinates> with = without;
    for (std::size_t i = 0; i < with.size(); ++i)
      with[i] = moved(with[i], 1., bubble.at(points.hats[i]));
    std::vector<Coordinates> values = walls.projected(piece, with, given);
    double farthest = 0.;
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      farthest = std::max(farthest, distance(values[i], with[i]));
      values[i] = difference(values[i], without[i]);
    }
    return std::pair(values, farthest);
  };
  const auto error_of = [&](const Bubble &bubble)
  { return wanted(std::max(bubble.order + 1, 5), bubble).second; };

  // A face can do no better than its edges.
  const double allowed =
      piece.patches.size() > 1 || piece.form().dimension + 1 < walls.mesh.description.dimension
          ? 0.5 * deviation
          : deviation;
  double error = error_of(best);
  for (int order = piece.nodes.size() == 3 ? 4 : 2, failures = 0;
       error > allowed && order <= highest_order && failures < 2; order += 2)
  {
    Bubble next = best;
    next.interpolate(order, wanted(order, best).first);
    const double found = error_of(next);
    failures = found < 0.7 * error ? 0 : failures + 1;
    if (failures == 0)
    {
      best = next;
      error = found;
    }
  }
  return best;
}
} // namespace residua::curving
