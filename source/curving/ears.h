#pragma once

#include "curving/walls.h"

namespace residua::curving
{
/// The straight simplices that curving would flatten at a corner, since all edges there come to lie
/// in one smooth surface.
std::vector<std::size_t> find_ears(const Walls &walls);

/// Replaces each by a simplex between each of its faces and its centre.
void split_at_centres(MeshDescription &description, const std::vector<std::size_t> &simplices);
} // namespace residua::curving
