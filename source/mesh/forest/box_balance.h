#pragma once

#include "mesh/forest/mesh.h"

namespace residua
{
/// The levels of what each owned cell of a directional mesh becomes: the wishes, with the further
/// splits and without the merges that LocalMesh::splits demands. They differ from the present ones
/// by at most one, and do not depend on the ranks. All ranks must call it.
std::vector<Levels> balanced_levels(const LocalMesh &mesh, const std::vector<CellChange> &wishes);
} // namespace residua
