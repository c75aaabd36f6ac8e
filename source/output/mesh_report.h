#pragma once

#include "mesh/coarse/coarse_mesh.h"

namespace residua
{
/// The measure and the quality of a coarse mesh, with tables of its boundaries and materials.
std::string mesh_report(const CoarseMesh &mesh);
} // namespace residua
