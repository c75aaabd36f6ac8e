#pragma once

#include "mesh/coarse/coarse_cell.h"

#include <residua/mesh.h>

#include <vector>

namespace residua
{
/// Throws InputError unless the description has cells of `dimension` that lie in that space, and
/// all its indices are valid. Drops unused nodes, and constant coordinates beyond the dimension.
void check_and_tidy(MeshDescription &description, int dimension, const Location &origin);

/// Drops the nodes that are no corner of `cells`, with the faces and seam pairs that use them.
void keep_only_corners(MeshDescription &description, std::vector<CoarseCell> &cells);

/// Turns inverted boxes round and returns their number. Throws InputError for a tangled cell.
std::size_t turn_inverted_cells(std::vector<CoarseCell> &cells,
                                const std::vector<Coordinates> &nodes, int dimension,
                                const Location &origin);

/// The least and the greatest coordinates.
std::array<Coordinates, 2> bounds_of(const std::vector<Coordinates> &nodes);

/// As in "(0, 0) to (2, 1)".
std::string span_text(const std::array<Coordinates, 2> &bounds, int dimension);

/// The diagonal of the bounding box.
double diameter_of(const std::vector<Coordinates> &nodes);
} // namespace residua
