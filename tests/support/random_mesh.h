#pragma once

#include <residua/mesh.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <random>
#include <vector>

namespace residua
{
/// The corners of a cell after a random rotation of its reference axes.
inline std::vector<std::size_t> randomly_rotated(std::vector<std::size_t> corners,
                                                 const int dimension, std::mt19937 &random)
{
  for (int turn = 0; dimension > 1 && turn < 7; ++turn)
  {
    const unsigned a = random() % dimension;
    const unsigned b = (a + 1) % dimension;
    for (unsigned quarters = random() % 4; quarters > 0; --quarters)
    {
      const std::vector<std::size_t> old = corners;
      for (unsigned corner = 0; corner < corners.size(); ++corner)
      {
        const unsigned others = corner & ~(1U << a | 1U << b);
        corners[corner] = old[others | (corner >> b) % 2 << a | (1 - (corner >> a) % 2) << b];
      }
    }
  }
  return corners;
}

/// The unit box with the sides `left`, `right`, `bottom`, `top`, `back` and `front`. Each node
/// moves by up to `distortion` cell sizes (keep it below 0.2) in each direction, but stays on its
/// sides.
inline MeshDescription random_box(const int dimension, const int cells_a_direction,
                                  const double distortion, const bool rotate_cells,
                                  const unsigned seed)
{
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-distortion, distortion);
  const auto n = static_cast<std::size_t>(cells_a_direction);
  const std::array<std::size_t, 4> stride = {1, n + 1, (n + 1) * (n + 1),
                                             (n + 1) * (n + 1) * (n + 1)};
  const auto index = [&](const std::size_t node, const int d)
  { return node / stride[d] % (n + 1); };

  MeshDescription mesh;
  mesh.dimension = dimension;
  const std::array names = {"left", "right", "bottom", "top", "back", "front"};
  for (int side = 0; side < 2 * dimension; ++side)
    mesh.boundaries.push_back({side, names[side]});

  for (std::size_t node = 0; node < stride[dimension]; ++node)
  {
    Coordinates &x = mesh.nodes.emplace_back();
    bool starts_a_cell = true;
    for (int d = 0; d < dimension; ++d)
    {
      const std::size_t i = index(node, d);
      x[d] = (static_cast<double>(i) + (i % n == 0 ? 0 : shift(random))) / cells_a_direction;
      starts_a_cell = starts_a_cell && i < n;
    }
    if (!starts_a_cell)
      continue;

    std::vector<std::size_t> corners;
    for (std::size_t corner = 0; corner < 1U << dimension; ++corner)
      corners.push_back(node + corner % 2 + corner / 2 % 2 * stride[1] + corner / 4 * stride[2]);
    for (int side = 0; side < 2 * dimension; ++side)
    {
      MeshDescription::Face face = {{}, static_cast<std::size_t>(side)};
      std::copy_if(corners.begin(), corners.end(), std::back_inserter(face.nodes),
                   [&](const std::size_t corner)
                   { return index(corner, side / 2) == side % 2 * n; });
      if (!face.nodes.empty())
        mesh.faces.push_back(face);
    }
    mesh.cells.push_back({rotate_cells ? randomly_rotated(corners, dimension, random) : corners,
                          mesh.cells.size() + 1});
  }
  return mesh;
}
} // namespace residua
