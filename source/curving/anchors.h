#pragma once

#include "curving/walls.h"

namespace residua::curving
{
/// The pieces of the walls that belong to the same patches: the inside of a patch, of a curve
/// between two, or a corner. Those of lower dimension come first.
using Feature = std::vector<const Walls::Piece *>;

/// How a corner of the mesh follows a feature.
struct Anchor
{
  /// The point of the feature that it follows, by the hats of some corners.
  Nodes nodes;
  std::vector<double> hats;
  /// From 1 on the feature to 0 far from it.
  double weight = 0.;
};

using Anchors = std::map<std::size_t, Anchor>;

/// For the corners of the feature and of its rim, which follow themselves.
Anchors own_anchors(const Feature &feature);

/// Also for all corners of each cell in which a weight is positive. The weight falls linearly over
/// a distance that the `sizes` of the displacement at the feature's corners set, so that layers of
/// any thinness bend with the wall. Features that are no lower stay where they are.
Anchors spread_anchors(const Walls &walls, const Feature &feature,
                       const std::map<std::size_t, double> &sizes);
} // namespace residua::curving
