#pragma once

#include "simulation/case.h"

namespace residua
{
/// Evaluates the user's formulas at the start, in points all over the mesh and its boundaries.
/// Throws InputError on all ranks for each that is not finite, or negative where it must not be.
void try_formulas(Case &input, const LocalMesh &mesh);
} // namespace residua
