#pragma once

#include "mesh/forest/mesh.h"
#include "mesh/site.h"

#include <residua/formula.h>

#include <optional>

namespace residua
{
/// A place on this rank where a velocity jumps in its part across the interface. It is sought on
/// all planes of constant x, y or z, between consecutive `sites`, and between materials.
std::optional<Coordinates> find_normal_jump(const Formula &velocity, const LocalMesh &mesh,
                                            const std::vector<Site> &sites, double time);
} // namespace residua
