#pragma once

#include <array>
#include <vector>

namespace residua
{
/// The lexicographic number of each node of a Lagrange cell, in the order of VTK 9.
std::vector<int> vtk_node_order(int dimension, int order);

/// The barycentric coordinates, times the order, of the points of VTK's Lagrange triangle or
/// tetrahedron.
std::vector<std::array<int, 4>> vtk_simplex_nodes(int dimension, int order);
} // namespace residua
