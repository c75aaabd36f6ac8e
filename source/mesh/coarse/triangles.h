#pragma once

#include <residua/mesh.h>

namespace residua
{
/// Cuts each quadrilateral of a checked 2D description along its shorter diagonal. Equal ones
/// alternate, since diagonals that all lean one way drive a current along a shock.
void cut_into_triangles(MeshDescription &description, const Location &origin);
} // namespace residua
