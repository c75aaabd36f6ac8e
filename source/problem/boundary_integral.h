#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <residua/formula.h>

namespace residua
{
/// Of a smooth formula in x and the normal, over one of the mesh's boundaries.
double boundary_integral(const CoarseMesh &mesh, unsigned boundary, const Formula &formula);
} // namespace residua
