#include "mesh/edge_alignment.h"

#include "mesh/node_sets.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
/// Axes that share an edge, directly or through others, form a sheet and are reversed together.
/// This is a union-find structure that also holds each axis's sense relative to its parent.
class Sheets
{
public:
  struct Link
  {
    std::uint32_t axis = 0;
    bool opposed = false;
  };

  explicit Sheets(const std::size_t axis_count)
    : parents(axis_count)
  {
    for (std::uint32_t axis = 0; axis < axis_count; ++axis)
      parents[axis].axis = axis;
  }

  /// The first axis of the sheet.
  Link root(const std::uint32_t axis)
  {
    Link found = {axis, false};
    while (parents[found.axis].axis != found.axis)
    {
      Link &parent = parents[found.axis];
      parent = follow(parent, parents[parent.axis]);
      found = follow(found, parent);
    }
    return found;
  }

  /// False if the relation contradicts earlier ones.
  bool join(const std::uint32_t a, const std::uint32_t b, const bool opposed)
  {
    const Link root_a = root(a);
    const Link root_b = root(b);
    const bool roots_opposed = opposed != (root_a.opposed != root_b.opposed);
    if (root_a.axis == root_b.axis)
      return !roots_opposed;
    const auto [first, second] = std::minmax(root_a.axis, root_b.axis);
    parents[second] = {first, roots_opposed};
    return true;
  }

private:
  static Link follow(const Link &first, const Link &second)
  {
    return {second.axis, first.opposed != second.opposed};
  }

  std::vector<Link> parents;
};
} // namespace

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
  Sheets sheets(cells.size() * axes_per_cell);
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
