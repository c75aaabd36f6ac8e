#pragma once

#include "mesh/coarse/coarse_mesh.h"

namespace residua
{
/// The measure and the quality of a coarse mesh, with tables of its boundaries and materials.
/// `shows_places` adds where each lies, for those that the user has not named.
std::string mesh_report(const CoarseMesh &mesh, bool shows_places);
} // namespace residua
