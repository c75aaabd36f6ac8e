#pragma once

#include "mesh/cell.h"
#include "mesh/coarse_cell.h"

#include <residua/mesh.h>

#include <optional>
#include <vector>

namespace residua
{
/// What lies behind a face of a coarse cell.
struct CoarseFace
{
  /// Its orientation turns this cell's coordinates along the face into the neighbor's.
  std::optional<FaceSide> neighbor;
  /// Without a neighbor: an index into the boundaries.
  unsigned boundary = 0;
  /// The neighbor lies across a periodic seam, so its face has other nodes.
  bool periodic = false;
  /// Of a simplex; then it is no face at all.
  bool is_collapsed = false;

  bool is_boundary() const { return !neighbor && !is_collapsed; }
};

struct CoarseConnectivity
{
  /// 2 d faces a cell, cell after cell.
  std::vector<CoarseFace> faces;
  /// The boundaries that have faces, each with a name.
  std::vector<MeshDescription::Group> boundaries;
};

/// Pairs the faces of `cells` by their nodes, and gives the others the boundaries of
/// `description`; of several tags on a face the first counts. Throws InputError if cells overlap.
CoarseConnectivity connect_cells(const std::vector<CoarseCell> &cells,
                                 const MeshDescription &description, const Location &origin);
} // namespace residua
