#pragma once

#include <vector>

namespace residua
{
/// The lexicographic number of each node of a Lagrange cell, in the order of VTK 9.
std::vector<int> vtk_node_order(int dimension, int order);
} // namespace residua
