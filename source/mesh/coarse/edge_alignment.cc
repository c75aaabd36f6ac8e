#include "mesh/coarse/edge_alignment.h"

#include "mesh/coarse/node_sets.h"
#include "mesh/coarse/signed_sets.h"

#include <fmt/format.h>

namespace residua
{
void align_edges(std::vector<CoarseCell> &cells, const std::size_t node_count, const int dimension,
                 const Location &origin)
{
  const auto axes_per_cell = static_cast<unsigned>(dimension);
  const unsigned edges_per_axis = corners_per_face(dimension);

  std::vector<std::array<std::uint32_t, 2>> edges;
  std::vector<bool> rising;
  edges.reserve(cells.size() * axes_per_cell * edges_per_axis);
  for (const CoarseCell &cell : cells)
    for (unsigned d = 0; d < axes_per_cell; ++d)
      for (unsigned edge = 0; edge < edges_per_axis; ++edge)
      {
        const std::uint32_t start = cell.nodes[corner_of_face(2 * d, edge)];
        const std::uint32_t end = cell.nodes[corner_of_face(2 * d + 1, edge)];
        edges.push_back({std::min(start, end), std::max(start, end)});
        rising.push_back(start < end);
      }

  const std::vector<std::uint32_t> first = first_equal(edges, node_count);
  // Axes that share an edge, directly or through others, form a sheet and are reversed together.
  SignedSets sheets(cells.size() * axes_per_cell);
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge)
    if (!sheets.join(edge / edges_per_axis, first[edge] / edges_per_axis,
                     rising[edge] != rising[first[edge]]))
      throw InputError(origin,
                       fmt::format("the layer of cells through cell {} is twisted like a Moebius "
                                   "strip, which adaptive refinement cannot handle. Split every "
                                   "cell once in the mesher (in Gmsh: RefineMesh).",
                                   cells[edge / edges_per_axis / axes_per_cell].label));

  std::uint32_t axis = 0;
  for (CoarseCell &cell : cells)
  {
    bool mirrored = false;
    for (unsigned d = 0; d < axes_per_cell; ++d)
      if (sheets.root(axis++).opposed)
      {
        cell.reverse_axis(d);
        mirrored = !mirrored;
      }
    if (mirrored)
      cell.swap_first_two_axes();
  }
}
} // namespace residua
