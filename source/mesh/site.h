#pragma once

#include <residua/mesh.h>

#include <cstdint>

namespace residua
{
/// A place in the mesh, with what formulas need to know of it.
struct Site
{
  Coordinates x = {};
  std::uint32_t tree = 0;
  /// These two are only for a place on the boundary.
  unsigned boundary = 0;
  Coordinates normal = {};
};
} // namespace residua
