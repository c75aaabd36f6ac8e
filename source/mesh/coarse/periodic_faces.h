#pragma once

#include "mesh/coarse/coarse_faces.h"
#include "mesh/coarse/periodicity.h"

#include <vector>

namespace residua
{
/// Makes neighbors of the faces of each pair of boundaries or seam, and drops the boundaries that
/// have no face left. Throws InputError for an unknown or repeated boundary, and if no rigid motion
/// joins a pair.
void join_periodic_faces(const Periodicity &periodicity, const std::vector<CoarseCell> &cells,
                         const MeshDescription &description, CoarseConnectivity &connectivity);
} // namespace residua
