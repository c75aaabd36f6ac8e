#include "mesh/coarse/overlap.h"

#include "mesh/coarse/curved_map.h"
#include "mesh/coarse/preimage.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

// No cell is tangled, and neighbors lie on opposite sides of their face. So the number of cells
// that cover a point changes only across the skin, and a region that is covered twice has a part of
// the skin for its rim: a whole face, or faces that cross. It is enough to probe just beneath
// those.
namespace residua
{
namespace
{
/// Beneath its face, and out of that face's doubt.
double probe_depth(const SkinFace &face)
{
  return 1.6 * face.protrusion;
}

/// A point beneath both faces, if they cross.
std::optional<Coordinates> probe_of_crossing(const Skin &skin, const SkinFace &one,
                                             const SkinFace &other)
{
  const double least_depth = node_tolerance * std::min(one.thickness, other.thickness);
  std::optional<Coordinates> probe;
  const auto cross = [&](const Facet &a, const Facet &b)
  {
    const std::optional<Coordinates> point = crossing(a, b, least_depth);
    const double cosine = dot(a.normal, b.normal);
    const double sine_squared = 1. - cosine * cosine;
    if (!point || sine_squared < 1e-14)
      return false;
    const double along_a = (cosine * probe_depth(other) - probe_depth(one)) / sine_squared;
    const double along_b = (cosine * probe_depth(one) - probe_depth(other)) / sine_squared;
    probe = moved(moved(*point, along_a, a.normal), along_b, b.normal);
    return true;
  };
  skin.find_facet(
      one, [&](const Facet &a)
      { return skin.find_facet(other, [&](const Facet &b) { return cross(a, b); }) != nullptr; });
  return probe;
}

/// Points, with the axes of their faces.
std::vector<OrientedBox> probes_of(const Skin &skin)
{
  std::vector<OrientedBox> probes;
  probes.reserve(skin.faces().size());
  for (const SkinFace &face : skin.faces())
    probes.push_back({skin.box(face).axes, moved(face.point, -probe_depth(face), face.normal)});
  skin.for_each_near_pair(
      [&](const SkinFace &one, const SkinFace &other)
      {
        if (const std::optional<Coordinates> probe = probe_of_crossing(skin, one, other))
          probes.push_back({skin.box(one).axes, *probe});
      });
  return probes;
}

OrientedBox box_of(const CoarseMesh &mesh, const std::uint32_t cell)
{
  const int dimension = mesh.dimension();
  const Corners corners = mesh.corners(cell);
  Enclosure enclosure(axes_along_edges(corners, dimension), corners[0]);
  for (unsigned corner = 0; corner < corners_per_cell(dimension); ++corner)
    enclosure.add(corners[corner]);
  if (mesh.order(cell) > 1)
  {
    static ReferenceGrid grid;
    static std::vector<MappedPoint> straight;
    grid.fill(curve_points(mesh.order(cell)));
    map_multilinear(corners, dimension, Cell{}, grid, straight);
    for (std::size_t i = 0; i < straight.size(); ++i)
    {
      // Between its points, the cell bulges a little further.
      const Coordinates &point = mesh.curve(cell)[i];
      enclosure.add(point);
      enclosure.add(moved(point, 0.5, difference(point, straight[i].x)));
    }
  }
  return enclosure.box();
}

/// Whether a point is in a cell, and not on its rim.
bool holds(const CoarseMesh &mesh, const std::uint32_t cell, const Coordinates &point)
{
  const std::optional<Preimage> preimage = invert(mesh, cell, point);
  if (!preimage)
    return false;
  const auto &[y, tolerance] = *preimage;
  const double rim = 1e-6 + 2 * *std::max_element(tolerance.begin(), tolerance.end());
  for (int d = 0; d < mesh.dimension(); ++d)
    if (y[d] < rim || y[d] > (mesh.has_simplices() && d > 0 ? y[d - 1] : 1.) - rim)
      return false;
  return true;
}

bool share_a_face(const CoarseMesh &mesh, const std::uint32_t one, const std::uint32_t other)
{
  for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
    if (const CoarseFace &face = mesh.face(one, number);
        face.neighbor && !face.periodic && face.neighbor->cell == other)
      return true;
  return false;
}
} // namespace

void refuse_overlap(const CoarseMesh &mesh, const Skin &skin, const Location &origin)
{
  const BoxTree tree(probes_of(skin));
  const std::vector<OrientedBox> &probes = tree.boxes();
  // The cell that holds each probe. Most have one candidate, which then need not be tried.
  std::vector<std::optional<std::uint32_t>> holders(probes.size());
  const auto meet = [&](const std::uint32_t cell, const std::uint32_t probe)
  {
    const Coordinates &point = probes[probe].centre;
    std::optional<std::uint32_t> &holder = holders[probe];
    if (holder && !holds(mesh, cell, point))
      return;
    if (holder && !share_a_face(mesh, cell, *holder) && holds(mesh, *holder, point) &&
        !skin.is_in_doubt(point))
      throw InputError(
          origin,
          fmt::format("cells {} and {} overlap: both cover the point ({:.9g}). Mesh each "
                      "region once (in Gmsh: BooleanFragments, or a hole in the outer one).",
                      mesh.label(*holder), mesh.label(cell),
                      fmt::join(point.begin(), point.begin() + mesh.dimension(), ", ")));
    holder = cell;
  };
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell)
    tree.for_each_near(box_of(mesh, cell), [&](const std::uint32_t probe) { meet(cell, probe); });
}
} // namespace residua
