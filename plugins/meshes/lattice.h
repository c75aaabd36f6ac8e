#pragma once

#include <residua/mesh.h>

#include <array>
#include <cstddef>
#include <vector>

namespace residua
{
/// A box cut into equal cells. Nodes and cells are numbered with the first direction fastest.
class Lattice
{
public:
  using Index = std::array<std::size_t, 3>;

  /// `cells` has an entry for each direction.
  explicit Lattice(const std::vector<std::size_t> &cells)
    : dimension(static_cast<unsigned>(cells.size()))
  {
    for (unsigned d = 0; d < dimension; ++d)
    {
      cell_counts[d] = cells[d];
      node_counts[d] = cells[d] + 1;
    }
  }

  /// The nodes and cells, without boundaries.
  MeshDescription fill(const std::vector<double> &lower, const std::vector<double> &upper) const
  {
    MeshDescription mesh;
    mesh.dimension = static_cast<int>(dimension);
    mesh.nodes.resize(node_counts[0] * node_counts[1] * node_counts[2]);
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    {
      const Index index = split(node, node_counts);
      for (unsigned d = 0; d < dimension; ++d)
      {
        const double share = static_cast<double>(index[d]) / static_cast<double>(cell_counts[d]);
        mesh.nodes[node][d] =
            index[d] == cell_counts[d] ? upper[d] : lower[d] + share * (upper[d] - lower[d]);
      }
    }

    mesh.cells.resize(cell_counts[0] * cell_counts[1] * cell_counts[2]);
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      mesh.cells[cell] = {corners(cell), cell + 1};
    return mesh;
  }

  bool is_interior_node(const std::size_t node) const
  {
    const Index index = split(node, node_counts);
    for (unsigned d = 0; d < dimension; ++d)
      if (index[d] == 0 || index[d] == cell_counts[d])
        return false;
    return true;
  }

  /// Side 2 d is the lower one of direction d, and 2 d + 1 the upper one.
  bool touches_side(const std::size_t cell, const unsigned side) const
  {
    return split(cell, cell_counts)[side / 2] == (side % 2 == 0 ? 0 : cell_counts[side / 2] - 1);
  }

  std::vector<std::size_t> face_nodes(const std::size_t cell, const unsigned side) const
  {
    const std::vector<std::size_t> all = corners(cell);
    std::vector<std::size_t> nodes;
    for (unsigned corner = 0; corner < all.size(); ++corner)
      if ((corner >> side / 2) % 2 == side % 2)
        nodes.push_back(all[corner]);
    return nodes;
  }

private:
  static Index split(const std::size_t number, const Index &counts)
  {
    return {number % counts[0], number / counts[0] % counts[1], number / counts[0] / counts[1]};
  }

  std::vector<std::size_t> corners(const std::size_t cell) const
  {
    const auto [i, j, k] = split(cell, cell_counts);
    std::vector<std::size_t> nodes(1U << dimension);
    for (unsigned corner = 0; corner < nodes.size(); ++corner)
      nodes[corner] = i + corner % 2 +
                      node_counts[0] * (j + corner / 2 % 2 + node_counts[1] * (k + corner / 4));
    return nodes;
  }

  unsigned dimension;
  Index cell_counts = {1, 1, 1};
  Index node_counts = {1, 1, 1};
};
} // namespace residua
