#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <optional>

namespace residua
{
/// A point in the straight coordinates of a coarse cell.
struct Preimage
{
  Coordinates y = {};
  /// How far round-off may have moved it.
  Coordinates tolerance = {};
};

/// Newton's method, held inside the cell, where the map is regular. Empty for a point outside.
std::optional<Preimage> invert(const CoarseMesh &coarse, std::uint32_t tree,
                               const Coordinates &point);
} // namespace residua
