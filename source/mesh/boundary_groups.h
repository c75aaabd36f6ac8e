#pragma once

#include "mesh/coarse_faces.h"

#include <limits>

namespace residua
{
/// Stands for the boundary of a face without a tag.
constexpr unsigned no_boundary = std::numeric_limits<unsigned>::max();

/// Keeps the groups that have faces, names them, and adds `untagged` for the faces without one.
void name_boundaries(CoarseConnectivity &connectivity, std::vector<MeshDescription::Group> groups);
} // namespace residua
