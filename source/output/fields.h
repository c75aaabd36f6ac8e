#pragma once

#include "output/vtu_writer.h"
#include "problem/problem.h"
#include "space/space.h"

namespace residua
{
/// The equation's own, or else one for each variable.
std::vector<OutputField> output_fields(const Problem &problem);

bool uses_gradient(const Formula &formula, unsigned components);

/// The fields of u on Lagrange cells of each cell's own degree or geometry, with the data of each
/// cell.
LagrangePiece make_piece(const Space &space, const Vector &u,
                         const std::vector<OutputField> &fields,
                         const std::vector<Field> &indicators);
} // namespace residua
