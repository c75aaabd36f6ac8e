#pragma once

#include "curving/curved_cells.h"
#include "curving/walls.h"

namespace residua::curving
{
/// Moves the corners and bends the edges that lie on no wall, where curving has squeezed a cell.
/// Those within a plane wall may slide in it too, unless it `keeps_planes`.
/// Returns a cell that is tangled still, if there is any.
std::optional<std::size_t> untangle(const Walls &walls, bool keeps_planes, CurvedCells &cells);
} // namespace residua::curving
