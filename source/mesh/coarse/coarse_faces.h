#pragma once

#include "mesh/cell.h"
#include "mesh/coarse/coarse_cell.h"

#include <residua/mesh.h>

#include <algorithm>
#include <map>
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
  /// With a neighbor: the number of its contact condition, from 1; 0 for none.
  unsigned contact = 0;
  /// The neighbor lies across a periodic seam, so its face has other nodes.
  bool periodic = false;
  /// Of a simplex; then it is no face at all.
  bool is_collapsed = false;

  bool is_boundary() const { return !neighbor && !is_collapsed; }
};

/// What users address by a name or an id. Groups may share faces.
struct BoundaryGroup
{
  int id = 0;
  std::string name;
  /// Indices into the boundaries, rising.
  std::vector<unsigned> boundaries;
  /// Whether it is the axis of a body of revolution.
  bool is_axis = false;

  bool holds(const unsigned boundary) const
  {
    return std::binary_search(boundaries.begin(), boundaries.end(), boundary);
  }
};

/// The named sets of faces, interior ones too.
struct FaceGroups
{
  std::vector<MeshDescription::Group> groups;
  /// For the index of a face, those of its groups. An interior face is listed for one side.
  std::map<std::size_t, std::vector<unsigned>> tags;

  /// Adds an empty group with an id of its own, and returns its index.
  unsigned add(const std::string &name);
};

struct CoarseConnectivity
{
  FaceGroups named;
  /// 2 d faces a cell, cell after cell.
  std::vector<CoarseFace> faces;
  /// Each is the faces that are in the same groups, and has the id and name of the first of those.
  /// They are in the order of those first groups.
  std::vector<MeshDescription::Group> boundaries;
  std::vector<BoundaryGroup> groups;
};

/// Pairs the faces of `cells` by their nodes, and gives the others the boundaries of
/// `description`. Throws InputError if cells overlap at a common face.
CoarseConnectivity connect_cells(const std::vector<CoarseCell> &cells,
                                 const MeshDescription &description, const Location &origin);
} // namespace residua
