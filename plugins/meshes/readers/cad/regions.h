#pragma once

#include "part.h"

namespace residua::cad
{
/// Leaves of a part its solids, or in 2D its faces, and makes those that touch share their walls.
/// Loose faces or curves are joined to such first. Adds what is left out to `skipped`. Throws
/// InputError if there are none, or if two overlap.
void keep_regions(Part &part, int dimension, std::vector<std::string> &skipped);
} // namespace residua::cad
