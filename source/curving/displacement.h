#pragma once

#include "curving/anchors.h"
#include "curving/bubble.h"

#include <set>

namespace residua::curving
{
/// What takes a mesh onto its true shape. Each feature adds w(x) f(h(x)): f is the sum of its
/// bubbles, and the weight w and the hats h are interpolated between the anchors of a cell's
/// corners. So it is continuous, and smooth in each cell. Corners are placed first, then the curves
/// between patches, then the patches; each takes up what those before have left.
class Displacement
{
public:
  /// Raises the order of each edge and face until it lies within `deviation`, or gains no more.
  Displacement(const Walls &walls, double deviation, int highest_order);

  /// Moves points of a cell or a part with those corners. Returns whether it has moved any.
  bool move(const Nodes &corners, const ReferencePoints &points, std::vector<Coordinates> &x) const;

  bool reaches(const Nodes &corners) const { return !bulges_on(corners).empty(); }

  /// The highest of its bubbles.
  int order() const { return greatest_order; }

private:
  struct Bulge
  {
    Anchors anchors;
    std::vector<Bubble> bubbles;
    /// For each corner, the bubbles that have it among their nodes.
    std::multimap<std::size_t, std::size_t> holders;

    bool move(const Nodes &corners, const ReferencePoints &points,
              std::vector<Coordinates> &x) const;

    /// Those that need not vanish where only these corners have hats.
    std::vector<const Bubble *>
    bubbles_at(const std::map<std::size_t, std::vector<double>> &followed) const;
  };

  std::set<std::size_t> bulges_on(const Nodes &corners) const;
  void add(const Feature &feature);
  Bubble fitted(const Walls::Piece &piece, const Bulge &growing) const;

  const Walls &walls;
  double deviation;
  int highest_order;
  int greatest_order = 0;
  std::vector<Bulge> bulges;
  /// For each node, those in which it has a weight.
  std::vector<std::vector<std::size_t>> bulges_at;
};
} // namespace residua::curving
