#pragma once

#include <residua/formula.h>
#include <residua/mesh.h>

namespace residua
{
/// Cuts a checked description along the jumps of some plane_switches(), where it can. Returns those
/// planes, as in "x = 0.3". If there are none, the description is not to be used.
std::vector<std::string> cut_along_jumps(MeshDescription &description, const Formula &switches,
                                         unsigned refinements);
} // namespace residua
