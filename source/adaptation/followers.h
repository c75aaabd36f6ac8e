#pragma once

#include "indicator/indicator.h"
#include "space/mesh_changes.h"

namespace residua
{
/// The penalty ties thin cells so tightly that a line of them resolves along its faces only what
/// its coarsest does. Refining one cell would just move its error to the next.
struct Follower
{
  /// What the cell must do to keep up with the others of its line.
  bool raises = false;
  Directions split = 0;
  /// The eta_K that it would otherwise get.
  double indicator = 0.;
};

/// For each owned cell, of weights that have lines. Errors below `least` may move as they will.
/// All ranks must call it.
std::vector<Follower> find_followers(const Space &space, const NormWeights &weights,
                                     const Estimate &estimate, const MeshChanges &changes,
                                     double least);
} // namespace residua
