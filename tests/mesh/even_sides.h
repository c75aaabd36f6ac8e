#pragma once

#include "support/random_mesh.h"

namespace residua
{
/// A random box whose sides are not distorted, so that any two of them match.
inline MeshDescription box_with_even_sides(const int dimension, const int cells_a_direction,
                                           const unsigned seed)
{
  MeshDescription box = random_box(dimension, cells_a_direction, 0.15, true, seed);
  const MeshDescription even = random_box(dimension, cells_a_direction, 0, false, seed);
  for (const MeshDescription::Face &face : box.faces)
    for (const std::size_t node : face.nodes)
      box.nodes[node] = even.nodes[node];
  return box;
}
} // namespace residua
