#pragma once

#include "curving/walls.h"

namespace residua::curving
{
/// An ear is a straight simplex, or an inner face of one, that curving would flatten at a corner,
/// since its edges there come to lie in one smooth surface. Returns for each the corners of an edge
/// that lies on no wall, or failing that all its own.
std::vector<Nodes> parts_of_ears(const Walls &walls);

/// Puts a node within each part, and splits the simplices around it there. `cells_at` are those of
/// each node.
void split_parts(const std::vector<Nodes> &parts, std::vector<std::vector<std::size_t>> cells_at,
                 MeshDescription &description);
} // namespace residua::curving
