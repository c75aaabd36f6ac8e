#pragma once

#include <residua/mesh.h>

namespace residua
{
/// Cuts the cells of a checked description along the plane x[direction] = position, and returns
/// whether it did. It does not if the plane crosses a cell that is no straight box parallel to it,
/// or if after `refinements` there are faces within `clearance` of it anyway.
bool cut_along_plane(MeshDescription &description, int direction, double position,
                     unsigned refinements, double clearance = 0.);
} // namespace residua
