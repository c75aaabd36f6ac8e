#pragma once

#include "mesh/forest/mesh.h"

namespace residua
{
/// The unknowns of multilinear functions that are continuous at the corners which cells share with
/// their neighbors behind faces. A hanging corner is an unknown of its own.
struct Vertices
{
  /// Where the owned cells around a vertex differ much in `stiffnesses`, each has its own copy of
  /// it. Good conductors that touch only at a corner would otherwise be tied together there. All
  /// ranks must call it.
  Vertices(const LocalMesh &mesh, const std::vector<double> &stiffnesses);

  /// For each owned cell, the local numbers of its 2^d corners.
  std::vector<std::array<unsigned, 8>> cells;
  /// For each local number, that across the ranks. The owned vertices come first, and form a range
  /// that follows the previous rank's.
  std::vector<std::size_t> global;
  unsigned owned = 0;
  /// For each owned and ghost cell, whether it has a copy of its own.
  std::vector<char> is_split;
};
} // namespace residua
