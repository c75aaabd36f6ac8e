#include "mesh/coarse/skin.h"

#include <numeric>

namespace residua
{
namespace
{
/// Faces that turn by more than this, nearly a right angle, form a true edge. The tip of a coarse
/// ellipse comes close.
constexpr double least_smooth_cosine = 0.2;

/// Maps the points of a face that have the given coordinates in each of its directions.
void map_face(const CoarseMesh &mesh, const SkinFace &face, const std::vector<double> &line,
              std::vector<MappedPoint> &points)
{
  static ReferenceGrid grid;
  grid.fill(line);
  grid[face.number / 2].assign(1, face.number % 2);
  mesh.map(mesh.root(face.cell), grid, points);
}

/// Sets the point, the normal and the thickness. Returns the mapped point.
MappedPoint measure(const CoarseMesh &mesh, SkinFace &face)
{
  // Off the middle, where a regular mesh on the other side would have an edge.
  Coordinates reference = {0.4713, 0.5377, 0.4441};
  reference[face.number / 2] = face.number % 2;
  const MappedPoint mapped = mesh.map(mesh.root(face.cell), reference);
  face.point = mapped.x;
  face.thickness = std::numeric_limits<double>::max();
  const int dimension = mesh.dimension();
  for (unsigned axis = 0; axis < static_cast<unsigned>(dimension); ++axis)
  {
    Coordinates gradient = {};
    for (int d = 0; d < dimension; ++d)
      gradient[d] = inverse_entry(mapped.axes, axis, d, dimension);
    face.thickness = std::min(face.thickness, 1. / length(gradient));
    if (axis == face.number / 2)
      face.normal = moved({}, face.number % 2 == 1 ? 1. : -1., unit(gradient));
  }
  return mapped;
}

/// At right angles to the edges of a facet, of which those beyond the dimension are ignored.
Coordinates normal_of(const Coordinates &first, const Coordinates &second, const int dimension)
{
  return cross(dimension > 1 ? first : Coordinates{0., 1., 0.},
               dimension > 2 ? second : Coordinates{0., 0., 1.});
}

/// The distinct corner nodes of a face.
template <typename Visit>
void for_each_node(const CoarseMesh &mesh, const SkinFace &face, const Visit &visit)
{
  const bool is_triangle = mesh.dimension() == 3 && mesh.has_simplices();
  for (unsigned k = 0; k < (is_triangle ? 3 : corners_per_face(mesh.dimension())); ++k)
    visit(mesh.corner_nodes(face.cell)[corner_of_face(face.number, k)]);
}

/// How far the corners of a face lie above and below the planes of its neighbors.
struct Bend
{
  double above = 0.;
  double below = 0.;

  void widen(const Bend &other)
  {
    above = std::max(above, other.above);
    below = std::max(below, other.below);
  }
};

std::vector<Bend> bends_of(const CoarseMesh &mesh, const std::vector<SkinFace> &faces)
{
  const std::vector<Coordinates> &nodes = mesh.nodes();
  std::vector<std::size_t> start(nodes.size() + 1);
  for (const SkinFace &face : faces)
    for_each_node(mesh, face, [&](const std::uint32_t node) { ++start[node]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<const SkinFace *> around(start.back());
  for (const SkinFace &face : faces)
    for_each_node(mesh, face, [&](const std::uint32_t node) { around[--start[node]] = &face; });

  const auto for_each_smooth_pair = [&](const auto &visit)
  {
    for (std::size_t node = 0; node < nodes.size(); ++node)
      for (std::size_t i = start[node]; i < start[node + 1]; ++i)
        for (std::size_t j = start[node]; j < start[node + 1]; ++j)
          if (i != j && dot(around[i]->normal, around[j]->normal) > least_smooth_cosine)
            visit(around[i] - faces.data(), around[j] - faces.data(), nodes[node]);
  };

  std::vector<Bend> own(faces.size());
  for_each_smooth_pair(
      [&](const std::size_t face, const std::size_t neighbor, const Coordinates &joint)
      {
        for_each_node(mesh, faces[face],
                      [&](const std::uint32_t corner)
                      {
                        const double height =
                            dot(difference(nodes[corner], joint), faces[neighbor].normal);
                        own[face].widen({height, -height});
                      });
      });
  // The parts of a split face lie in one plane, and each is half as long as the chord.
  const bool is_split = mesh.size() > mesh.described_cells();
  std::vector<Bend> bends = own;
  for_each_smooth_pair(
      [&](const std::size_t face, const std::size_t neighbor, const Coordinates & /*joint*/)
      {
        if (is_split && mesh.label(faces[face].cell) == mesh.label(faces[neighbor].cell))
          for (const Bend &part : {own[face], own[neighbor]})
            bends[face].widen({2 * part.above, 2 * part.below});
      });
  return bends;
}
} // namespace

Skin::Skin(const CoarseMesh &mesh)
{
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const CoarseFace &face = mesh.face(cell, number); face.is_boundary() || face.periodic)
        add_face(mesh, cell, number);
  allow_for_curvature(mesh);

  std::vector<OrientedBox> boxes;
  boxes.reserve(all_faces.size());
  for (const SkinFace &face : all_faces)
  {
    const Corners of_cell = mesh.corners(face.cell);
    Corners flat = {};
    for (unsigned corner = 0; corner < flat.size(); ++corner)
      flat[corner] = of_cell[corner_of_face(face.number, corner % 4)];
    Enclosure enclosure(axes_along_edges(flat, mesh.dimension()), face.point);
    for (std::size_t facet = face.first_facet; facet < face.end_facet; ++facet)
      for (int k = 0; k < mesh.dimension(); ++k)
        enclosure.add(facets[facet].corners[k]);
    enclosure.add(face.point);
    boxes.push_back(enclosure.box(std::max(face.protrusion, face.recess)));
  }
  tree = BoxTree(std::move(boxes));
  near_pairs = tree.near_pairs();
}

void Skin::add_face(const CoarseMesh &mesh, const std::uint32_t cell, const unsigned number)
{
  static std::vector<MappedPoint> points;
  static std::vector<double> line;
  const int dimension = mesh.dimension();
  SkinFace &face = all_faces.emplace_back(SkinFace{cell, number});
  const std::array<Coordinates, 3> axes = measure(mesh, face).axes;
  const std::array<unsigned, 2> along = directions_along(number);
  const double outward =
      std::copysign(1., dot(normal_of(axes[along[0]], axes[along[1]], dimension), face.normal));

  // Each tile has points at its corners, in its middle and in the middles of its sides.
  const std::size_t tiles = mesh.order(cell) == 1 ? 1 : dimension == 2 ? 6 : 3;
  const std::size_t n = 2 * tiles + 1;
  line.resize(n);
  for (std::size_t i = 0; i < n; ++i)
    line[i] = static_cast<double>(i) / static_cast<double>(n - 1);
  map_face(mesh, face, line, points);

  // By the tile's first point, and the steps from there to the other corners.
  const auto add_facet =
      [&](const std::size_t origin, const std::ptrdiff_t first, const std::ptrdiff_t second)
  {
    const MappedPoint *const at = &points[origin];
    Facet facet = {{at->x, at[first].x, at[second].x}, {}, dimension};
    const Coordinates normal =
        normal_of(difference(at[first].x, at->x), difference(at[second].x, at->x), dimension);
    if (length(normal) == 0.)
      return;
    facet.normal = moved({}, outward, unit(normal));
    for (const std::ptrdiff_t middle : {first / 2, second / 2, (first + second) / 2})
      face.roughness = std::max(face.roughness, 2 * std::abs(facet.height_of(at[middle].x)));
    facets.push_back(facet);
  };
  const std::ptrdiff_t first = dimension > 1 ? 2 : 0;
  const auto second = static_cast<std::ptrdiff_t>(dimension > 2 ? 2 * n : 0);
  face.first_facet = facets.size();
  for (std::size_t j = 0; j < (dimension > 2 ? tiles : 1); ++j)
    for (std::size_t i = 0; i < (dimension > 1 ? tiles : 1); ++i)
    {
      add_facet(i * first + j * second, first, second);
      // The last row of a triangle ends in a point.
      if (dimension == 3 && (j + 1 < tiles || !mesh.has_simplices()))
        add_facet((i + 1) * first + (j + 1) * second, -first, -second);
    }
  face.end_facet = facets.size();
}

/// A chord of length h on a circle of radius R is h^2 / 8R from it, and bends by h^2 / R against
/// its neighbor. Half of the bend also serves uneven chords and curvature.
void Skin::allow_for_curvature(const CoarseMesh &mesh)
{
  const std::vector<Bend> bends = bends_of(mesh, all_faces);
  for (std::size_t i = 0; i < all_faces.size(); ++i)
  {
    SkinFace &face = all_faces[i];
    const auto [above, below] = bends[i];
    // Files may hold as few as seven digits.
    const double rounding = node_tolerance * face.thickness +
                            std::min(1e-6 * mesh.diameter(), 0.1 * face.thickness) +
                            2 * round_off_at(face.point);
    // A curved face is far nearer to the surface than a chord, but on either side of it.
    const bool is_curved = mesh.order(face.cell) > 1 && face.roughness > 1e-3 * (above + below);
    const double either_side = face.roughness + rounding;
    face.protrusion = either_side + (is_curved ? 0.03 * (above + below) : above / 2);
    face.recess = either_side + (is_curved ? 0.03 * (above + below) : below / 2);
  }
}

bool Skin::is_in_doubt(const Coordinates &point) const
{
  bool found = false;
  tree.for_each_near({tree.boxes().front().axes, point, {}},
                     [&](const std::uint32_t index)
                     {
                       const SkinFace &face = all_faces[index];
                       const auto is_near = [&](const Facet &facet)
                       { return facet.distance_to(point) <= face.protrusion; };
                       found = found || find_facet(face, is_near) != nullptr;
                     });
  return found;
}
} // namespace residua
