#pragma once

#include "mesh/forest/mesh.h"

#include <residua/pack.h>

#include <array>
#include <vector>

namespace residua
{
/// The cells or faces that share a pack. Unused lanes repeat the first.
struct Members
{
  unsigned lanes = 0;
  std::array<unsigned, BasicPack<float>::width> index = {};
};

/// Cells of one degree.
struct CellBatch : Members
{
  int degree = 0;
};

/// Faces of one kind, condition and pair of degrees.
struct FaceBatch : Members
{
  Face::Kind kind = Face::Kind::conforming;
  unsigned boundary = 0;
  std::array<int, 2> degrees = {}; ///< Inner and outer.
  unsigned contact = 0;
  unsigned halvings = 0;

  unsigned sides() const { return kind == Face::Kind::boundary ? 1 : 2; }
};

struct Batches
{
  /// In the order of the space-filling curve.
  std::vector<CellBatch> cells;
  std::vector<CellBatch> ghosts;
  std::vector<FaceBatch> faces;
};

/// Batches for packs of floats.
Batches make_wide_batches(const LocalMesh &mesh, const std::vector<int> &degrees);

/// Batches for packs of doubles: each wide one in turn, in two halves if it needs two.
Batches halve(const Batches &wide_batches);

inline const FaceSide &side_of(const Face &face, const unsigned side)
{
  return side == 0 ? face.inner : face.outer;
}
} // namespace residua
