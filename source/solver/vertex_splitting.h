#pragma once

#include "operator/jacobian.h"

namespace residua
{
/// The mesh's vertices, except that each cell has its own copy of those at which the diffusivity
/// jumps. Good conductors that touch only at a corner would otherwise be tied together there.
struct SplitVertices : Vertices
{
  explicit SplitVertices(const Jacobian<double> &jacobian);

  /// For each owned and ghost cell, whether it has such a copy.
  std::vector<char> is_split;
};
} // namespace residua
