#pragma once

#include "output/vtu_writer.h"
#include "space/space.h"

namespace residua
{
/// The function u on Lagrange cells of each cell's own degree or geometry, with the data of each
/// cell.
LagrangePiece make_piece(const Space &space, const Vector &u,
                         const std::vector<std::string> &components,
                         const std::vector<Field> &indicators);
} // namespace residua
