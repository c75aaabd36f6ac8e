#pragma once

#include "curving/curved_cells.h"
#include "curving/walls.h"

namespace residua::curving
{
/// Moves the corners and bends the edges that lie on no wall, where curving has squeezed a cell.
/// Returns a cell that is tangled still, if there is any.
std::optional<std::size_t> untangle(const Walls &walls, CurvedCells &cells);
} // namespace residua::curving
