#include "mesh/coarse/description_checks.h"

#include "mesh/coarse/shape_functions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace residua
{
namespace
{
/// Edges and faces are numbered in 32 bits.
constexpr std::size_t most_cells = std::numeric_limits<std::uint32_t>::max() / 12 / 8;

void check_dimension(const MeshDescription &description, const int dimension,
                     const Location &origin)
{
  if (description.cells.empty())
    throw InputError(origin, "the mesh has no cells.");
  if (description.cells.size() > most_cells)
    throw InputError(origin, fmt::format("the mesh has more than {} cells.", most_cells));
  if (description.dimension == dimension)
    return;
  const char *const advice =
      description.dimension < dimension
          ? ", or mesh the interior too (Gmsh saves it only if it is in a physical group)"
          : "";
  throw InputError(origin, fmt::format("the mesh's cells are {0}D, but Dimension is {1}. Set "
                                       "Dimension = {0}{2}.",
                                       description.dimension, dimension, advice));
}

void check_indices(const MeshDescription &description, const Location &origin)
{
  const auto exist = [&](const std::vector<std::size_t> &nodes)
  {
    return std::all_of(nodes.begin(), nodes.end(),
                       [&](const std::size_t node) { return node < description.nodes.size(); });
  };
  const int dimension = description.dimension;
  for (const MeshDescription::Cell &cell : description.cells)
  {
    if ((cell.shape == MeshDescription::Shape::prism && dimension != 3) ||
        (cell.layout && *cell.layout >= description.layouts.size()) ||
        (!description.materials.empty() && cell.material >= description.materials.size()))
      throw InputError(
          origin,
          fmt::format("cell {} has a shape, layout or material that does not exist.", cell.label));
    const std::size_t count = cell.layout ? description.layouts[*cell.layout].reference_nodes.size()
                                          : reference_corners(cell.shape, dimension).size();
    if (cell.nodes.size() != count)
      throw InputError(origin,
                       fmt::format("cell {} has {} {} instead of {}.", cell.label,
                                   cell.nodes.size(), cell.layout ? "nodes" : "corners", count));
    if (!exist(cell.nodes))
      throw InputError(origin, fmt::format("cell {} uses a node that does not exist.", cell.label));
  }
  for (const MeshDescription::Face &face : description.faces)
  {
    if (face.boundary >= description.boundaries.size())
      throw InputError(origin, "a face belongs to a boundary that does not exist.");
    if ((face.nodes.size() != corners_per_face(dimension) &&
         face.nodes.size() != static_cast<unsigned>(dimension)) ||
        !exist(face.nodes))
      throw InputError(origin, fmt::format("a face of boundary {} needs {} existing nodes.",
                                           description.boundaries[face.boundary].id,
                                           corners_per_face(dimension)));
  }
}

/// `for_each_use` calls its argument on each node number of the cells, which it may change.
template <typename ForEachUse>
void drop_unused_nodes(MeshDescription &description, const ForEachUse &for_each_use)
{
  std::vector<bool> used(description.nodes.size());
  for_each_use([&](const auto node) { used[node] = true; });

  std::vector<std::size_t> new_number(used.size());
  std::size_t count = 0;
  for (std::size_t node = 0; node < used.size(); ++node)
    if (used[node])
    {
      new_number[node] = count;
      description.nodes[count++] = description.nodes[node];
    }
  description.nodes.resize(count);

  const auto is_stray = [&](const MeshDescription::Face &face)
  {
    return std::any_of(face.nodes.begin(), face.nodes.end(),
                       [&](const std::size_t node) { return !used[node]; });
  };
  auto &faces = description.faces;
  faces.erase(std::remove_if(faces.begin(), faces.end(), is_stray), faces.end());

  for_each_use([&](auto &node) { node = new_number[node]; });
  for (MeshDescription::Seam &seam : description.seams)
    for (const auto &[node, image] : std::exchange(seam, {}))
      if (std::max(node, image) < used.size() && used[node] && used[image])
        seam.push_back({new_number[node], new_number[image]});
  for (MeshDescription::Face &face : faces)
    for (std::size_t &node : face.nodes)
      node = new_number[node];
}

void check_finite(const MeshDescription &description, const Location &origin)
{
  for (const MeshDescription::Cell &cell : description.cells)
    for (const std::size_t node : cell.nodes)
      for (const double coordinate : description.nodes[node])
        if (!std::isfinite(coordinate))
          throw InputError(origin, fmt::format("a corner of cell {} has a coordinate that is not a "
                                               "finite number.",
                                               cell.label));
}

void flatten(std::vector<Coordinates> &nodes, const int dimension, const Location &origin)
{
  const double tolerance = 1e-8 * diameter_of(nodes);
  const Coordinates first = nodes.front();
  for (Coordinates &node : nodes)
    for (int d = 0; d < 3; ++d)
    {
      if (d >= dimension && std::abs(node[d] - first[d]) > tolerance)
        throw InputError(origin,
                         dimension == 2
                             ? "the mesh is a surface in 3D: z varies. A 2D mesh must lie in a "
                               "plane of constant z."
                             : "the mesh is a curve in space: y or z varies. A 1D mesh must be "
                               "parallel to the x axis.");
      // A negative zero would put atan2 on the wrong side of its cut.
      if (d >= dimension || node[d] == 0)
        node[d] = 0;
    }
}

/// The sign of the Jacobian determinant, or 0 if the axes are dependent to round-off.
int handedness(const MappedPoint &point, const int dimension)
{
  double tolerance = 1e-14;
  for (int d = 0; d < dimension; ++d)
    tolerance *= std::hypot(point.axes[d][0], point.axes[d][1], point.axes[d][2]);
  const double measure = signed_measure(point.axes, dimension);
  if (measure > tolerance)
    return 1;
  return measure < -tolerance ? -1 : 0;
}
} // namespace

void check_and_tidy(MeshDescription &description, const int dimension, const Location &origin)
{
  check_dimension(description, dimension, origin);
  check_indices(description, origin);
  check_finite(description, origin);
  drop_unused_nodes(description,
                    [&](const auto &visit)
                    {
                      for (MeshDescription::Cell &cell : description.cells)
                        std::for_each(cell.nodes.begin(), cell.nodes.end(), visit);
                    });
  flatten(description.nodes, dimension, origin);
}

void keep_only_corners(MeshDescription &description, std::vector<CoarseCell> &cells)
{
  drop_unused_nodes(description,
                    [&](const auto &visit)
                    {
                      for (CoarseCell &cell : cells)
                        std::for_each_n(cell.nodes.begin(), corners_per_cell(description.dimension),
                                        visit);
                    });
}

std::size_t turn_inverted_cells(std::vector<CoarseCell> &cells,
                                const std::vector<Coordinates> &nodes, const int dimension,
                                const Location &origin)
{
  // The determinant is linear in 2D, but quadratic in each direction in 3D.
  const std::vector<double> samples =
      dimension == 3 ? std::vector<double>{0, 0.5, 1} : std::vector<double>{0, 1};
  const ReferenceGrid straight = {samples, samples, samples};
  // No quadrature point lies on the rim, where a curved cell may well be singular.
  const std::vector<double> inside = {0.005, 0.1, 0.3, 0.5, 0.7, 0.9, 0.995};
  const ReferenceGrid curved = {inside, inside, inside};
  const ReferenceGrid middle = {{{0.5}, {0.5}, {0.5}}};
  std::vector<MappedPoint> points;
  std::size_t turned = 0;
  for (CoarseCell &cell : cells)
  {
    cell.map(nodes, dimension, Cell{},
             cell.order > 1    ? curved
             : cell.is_simplex ? middle
                               : straight,
             points);
    const int sign = handedness(points.front(), dimension);
    for (const MappedPoint &point : points)
      if (sign == 0 || handedness(point, dimension) != sign)
        throw InputError(
            origin,
            fmt::format("cell {}, near ({:.6g}), is tangled or degenerate: its "
                        "Jacobian determinant vanishes or changes sign. "
                        "Smooth the mesh there, or mesh again.",
                        cell.label, fmt::join(point.x.begin(), point.x.begin() + dimension, ", ")));
    cell.is_left_handed = cell.is_simplex && sign < 0;
    if (sign < 0 && !cell.is_simplex)
    {
      cell.reverse_axis(0);
      turned += cell.is_first_part ? 1 : 0;
    }
  }
  return turned;
}

std::array<Coordinates, 2> bounds_of(const std::vector<Coordinates> &nodes)
{
  Coordinates lower = nodes.front();
  Coordinates upper = lower;
  for (const Coordinates &node : nodes)
    for (unsigned d = 0; d < 3; ++d)
    {
      lower[d] = std::min(lower[d], node[d]);
      upper[d] = std::max(upper[d], node[d]);
    }
  return {lower, upper};
}

std::string span_text(const std::array<Coordinates, 2> &bounds, const int dimension)
{
  const auto text = [&](Coordinates x)
  {
    const double noise = 1e-7 * diameter_of({bounds[0], bounds[1]});
    for (double &coordinate : x)
      coordinate = std::abs(coordinate) <= noise ? 0. : coordinate;
    return fmt::format("({:.4g})", fmt::join(x.begin(), x.begin() + dimension, ", "));
  };
  return text(bounds[0]) + " to " + text(bounds[1]);
}

double diameter_of(const std::vector<Coordinates> &nodes)
{
  const auto [lower, upper] = bounds_of(nodes);
  return std::hypot(upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]);
}
} // namespace residua
