#pragma once

#include "mesh/coarse/coarse_cell.h"

#include <vector>

namespace residua
{
/// Rotates the cells' axes until all cells at an edge run along it the same way, as deal.II's
/// forests demand. Throws InputError for the rare 3D mesh where that is impossible.
void align_edges(std::vector<CoarseCell> &cells, std::size_t node_count, int dimension,
                 const Location &origin);
} // namespace residua
