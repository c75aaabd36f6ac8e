#pragma once

#include <residua/mesh.h>

namespace residua
{
/// Cuts each quadrilateral of a checked 2D description along its shorter diagonal.
void cut_into_triangles(MeshDescription &description, const Location &origin);
} // namespace residua
