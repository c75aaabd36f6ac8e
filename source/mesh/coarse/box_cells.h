#pragma once

#include "mesh/coarse/coarse_cell.h"

#include <residua/mesh.h>

namespace residua
{
/// Takes the cells out of a checked description, as intervals, quadrilaterals or hexahedra. If any
/// is of another shape, all are split at the middles of their edges and faces; the description's
/// nodes, faces and seams then follow.
std::vector<CoarseCell> take_box_cells(MeshDescription &description, const Location &origin);

/// The same for a description of simplices alone, which stay whole.
std::vector<CoarseCell> take_simplices(MeshDescription &description, const Location &origin);
} // namespace residua
