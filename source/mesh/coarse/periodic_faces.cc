#include "mesh/coarse/periodic_faces.h"

#include "base/text.h"
#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/rigid_motion.h"
#include "mesh/coarse/vectors.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace residua
{
namespace
{
/// How far a corner may miss its partner, as a share of its face's shortest edge.
constexpr double relative_tolerance = 1e-4;

/// Faces are sorted along this direction, to which hardly any row of them is perpendicular.
constexpr Coordinates skew_direction = {0.5257311, 0.7236068, 0.4472136};

struct BoundaryFace
{
  unsigned cell = 0;
  unsigned number = 0;
  FaceNodes nodes = {};
  Coordinates centre = {};
  double tolerance = 0;
};

using Boundary = std::vector<BoundaryFace>;

void sort_along_skew_direction(Boundary &boundary)
{
  std::sort(boundary.begin(), boundary.end(),
            [](const BoundaryFace &a, const BoundaryFace &b)
            { return dot(a.centre, skew_direction) < dot(b.centre, skew_direction); });
}

/// A point's offset from the first corner of a face, along axes that move with that face.
Coordinates in_frame(const std::vector<Coordinates> &corners, const Coordinates &point)
{
  const Coordinates along = unit(difference(corners[1], corners[0]));
  const Coordinates normal = unit(cross(
      along, corners.size() > 2 ? difference(corners[2], corners[0]) : Coordinates{0., 0., 1.}));
  const Coordinates offset = difference(point, corners[0]);
  return {dot(offset, along), dot(offset, normal), dot(offset, cross(along, normal))};
}

/// What lies behind each of two joined faces.
using Joint = std::array<FaceSide, 2>;

class FaceMatcher
{
public:
  FaceMatcher(const std::vector<CoarseCell> &cells_, const std::vector<Coordinates> &positions_,
              const int dimension_)
    : cells(cells_)
    , positions(positions_)
    , dimension(dimension_)
  {
  }

  std::vector<Boundary> list_boundaries(const CoarseConnectivity &connectivity) const
  {
    std::vector<Boundary> boundaries(connectivity.boundaries.size());
    auto face = connectivity.faces.begin();
    for (unsigned cell = 0; cell < cells.size(); ++cell)
      for (unsigned number = 0; number < faces_per_cell(dimension); ++number, ++face)
        if (face->is_boundary())
          boundaries[face->boundary].push_back(describe(cell, number));
    return boundaries;
  }

  /// One joint for each face, or none if the equally many, sorted faces do not match.
  std::vector<Joint> match(const Boundary &from, const Boundary &to) const
  {
    const std::vector<Coordinates> from_points = points_of(from);
    const std::vector<Coordinates> to_points = points_of(to);
    std::vector<Joint> joints = match(from, to, likely_translation(from_points, to_points));
    if (!joints.empty())
      return joints;

    double tolerance = 0;
    for (const BoundaryFace &face : from)
      tolerance = std::max(tolerance, 2 * face.tolerance);
    for (const RigidMotion &motion : likely_rotations(from_points, to_points, dimension, tolerance))
      if (joints = match(from, to, motion); !joints.empty())
        break;
    return joints;
  }

  /// Joins each face whose corners all have images to the face of those.
  std::vector<Joint> match(const MeshDescription::Seam &seam,
                           const std::vector<Boundary> &boundaries) const
  {
    std::map<std::size_t, std::uint32_t> image_of;
    for (const auto &[node, image] : seam)
      image_of[node] = static_cast<std::uint32_t>(image);
    const auto sorted = [](FaceNodes nodes)
    {
      std::sort(nodes.begin(), nodes.end());
      return nodes;
    };
    std::map<FaceNodes, const BoundaryFace *> faces;
    for (const Boundary &boundary : boundaries)
      for (const BoundaryFace &face : boundary)
        faces[sorted(face.nodes)] = &face;

    std::vector<Joint> joints;
    for (const auto &[nodes, face] : faces)
      if (std::all_of(nodes.begin(), nodes.end(),
                      [&](const std::uint32_t node) { return image_of.count(node) > 0; }))
      {
        FaceNodes images = {};
        std::transform(face->nodes.begin(), face->nodes.end(), images.begin(),
                       [&](const std::uint32_t node) { return image_of.at(node); });
        if (const auto other = faces.find(sorted(images)); other != faces.end())
          if (const std::optional<Joint> joint = join(*face, *other->second, images))
            joints.push_back(*joint);
      }
    return joints;
  }

private:
  BoundaryFace describe(const unsigned cell, const unsigned number) const
  {
    BoundaryFace face = {cell, number, nodes_of_face(cells[cell], number, dimension)};
    // The face of an interval takes the size of its cell.
    const FaceNodes sized = dimension == 1 ? nodes_of_face(cells[cell], 2, 2) : face.nodes;
    double shortest = std::numeric_limits<double>::max();
    for (unsigned corner = 0; corner < face.nodes.size(); ++corner)
    {
      for (unsigned d = 0; d < 3; ++d)
        face.centre[d] += positions[face.nodes[corner]][d] / 4;
      for (const unsigned next : {corner ^ 1U, corner ^ 2U})
        if (sized[next] != sized[corner])
          shortest = std::min(shortest, distance(positions[sized[corner]], positions[sized[next]]));
    }
    face.tolerance = relative_tolerance * shortest;
    return face;
  }

  std::vector<Coordinates> points_of(const Boundary &boundary) const
  {
    std::vector<Coordinates> points;
    for (const BoundaryFace &face : boundary)
      for (const std::uint32_t node : face.nodes)
        points.push_back(positions[node]);
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  std::vector<Joint> match(const Boundary &from, const Boundary &to,
                           const RigidMotion &motion) const
  {
    std::vector<Joint> joints;
    for (const BoundaryFace &face : from)
    {
      const double height = dot(motion(face.centre), skew_direction);
      const auto above = [&](const BoundaryFace &other)
      { return dot(other.centre, skew_direction) - height; };
      std::optional<Joint> joint;
      for (auto other = std::partition_point(to.begin(), to.end(),
                                             [&](const BoundaryFace &candidate)
                                             { return above(candidate) < -face.tolerance; });
           !joint && other != to.end() && above(*other) <= face.tolerance; ++other)
        joint = join(face, *other, motion);
      if (!joint)
        return {};
      joints.push_back(*joint);
    }
    return joints;
  }

  /// Empty unless `motion` lays the face on the other, with their cells on opposite sides.
  std::optional<Joint> join(const BoundaryFace &face, const BoundaryFace &other,
                            const RigidMotion &motion) const
  {
    FaceNodes images = {};
    for (unsigned corner = 0; corner < images.size(); ++corner)
    {
      const Coordinates image = motion(positions[face.nodes[corner]]);
      const auto *const node =
          std::find_if(other.nodes.begin(), other.nodes.end(),
                       [&](const std::uint32_t candidate)
                       { return distance(positions[candidate], image) <= face.tolerance; });
      if (node == other.nodes.end())
        return std::nullopt;
      images[corner] = *node;
    }
    return join(face, other, images);
  }

  /// The same, given the nodes on which the face's corners land.
  std::optional<Joint> join(const BoundaryFace &face, const BoundaryFace &other,
                            const FaceNodes &images) const
  {
    const std::optional<Orientation> forth = relative_orientation(images, other.nodes);
    const std::optional<Orientation> back = relative_orientation(other.nodes, images);
    const bool is_tetrahedron = dimension == 3 && cells[face.cell].is_simplex;
    if (!forth || !back || (is_tetrahedron && images != other.nodes) ||
        !face_each_other(cells[face.cell], face.number, cells[other.cell],
                         {other.cell, other.number, *forth}))
      return std::nullopt;
    const Joint joint = {{{other.cell, other.number, *forth}, {face.cell, face.number, *back}}};
    return have_one_shape(face, joint[0]) ? std::optional(joint) : std::nullopt;
  }

  /// Curved faces may differ between their corners.
  bool have_one_shape(const BoundaryFace &face, const FaceSide &other) const
  {
    if (dimension == 1 || (cells[face.cell].order == 1 && cells[other.cell].order == 1))
      return true;
    const std::vector<double> line = {0., 0.19, 0.5, 0.72, 1.};
    std::array<std::vector<Coordinates>, 2> points;
    std::vector<MappedPoint> mapped;
    for (const double b : dimension == 3 ? line : std::vector{0.})
      for (const double a : line)
        for (const unsigned k : {0, 1})
        {
          const FaceSide side = k == 0 ? FaceSide{face.cell, face.number, {}} : other;
          ReferenceGrid grid;
          grid[side.face / 2] = {static_cast<double>(side.face % 2)};
          for (const unsigned d : {0, 1})
          {
            const double s = (d == 0) != side.orientation.swap ? a : b;
            grid[directions_along(side.face)[d]] = {side.orientation.flip[d] ? 1. - s : s};
          }
          cells[side.cell].map(positions, dimension, Cell{}, grid, mapped);
          points[k].push_back(mapped[0].x);
        }
    std::array<std::vector<Coordinates>, 2> corners;
    for (unsigned corner = 0; corner < corners_per_face(dimension); ++corner)
    {
      corners[0].push_back(positions[face.nodes[corner]]);
      corners[1].push_back(positions[cells[other.cell].nodes[corner_of_side(other, corner)]]);
    }
    for (std::size_t i = 0; i < points[0].size(); ++i)
      if (distance(in_frame(corners[0], points[0][i]), in_frame(corners[1], points[1][i])) >
          10. * face.tolerance)
        return false;
    return true;
  }

  const std::vector<CoarseCell> &cells;
  const std::vector<Coordinates> &positions;
  int dimension;
};
} // namespace

void join_periodic_faces(const Periodicity &periodicity, const std::vector<CoarseCell> &cells,
                         const MeshDescription &description, CoarseConnectivity &connectivity)
{
  if (periodicity.pairs.empty() && !periodicity.from_file)
    return;
  const int dimension = description.dimension;
  const FaceMatcher matcher(cells, description.nodes, dimension);
  const auto connect = [&](const std::vector<Joint> &joints)
  {
    for (const Joint &joint : joints)
      for (unsigned side = 0; side < 2; ++side)
        connectivity.faces[std::size_t{joint[side].cell} * faces_per_cell(dimension) +
                           joint[side].face] = {joint[1 - side], 0, 0, true};
    return !joints.empty();
  };

  if (periodicity.from_file)
  {
    bool is_joined = false;
    for (const MeshDescription::Seam &seam : description.seams)
      is_joined = connect(matcher.match(seam, matcher.list_boundaries(connectivity))) || is_joined;
    if (!is_joined)
      throw InputError(
          periodicity.origin,
          "the mesh stores no periodic pairs of faces. Name the boundaries, as in 'left:right'.");
  }

  std::vector<Boundary> unused = matcher.list_boundaries(connectivity);
  const auto take = [&](const std::string &word)
  {
    Boundary faces;
    for (const unsigned boundary :
         find_group(connectivity.groups, word, periodicity.origin).boundaries)
    {
      const Boundary part = std::exchange(unused[boundary], {});
      if (part.empty())
        throw InputError(periodicity.origin,
                         fmt::format("boundary '{}' is used twice, in whole or in part, but a face "
                                     "can have only one periodic partner.",
                                     word));
      faces.insert(faces.end(), part.begin(), part.end());
    }
    sort_along_skew_direction(faces);
    return faces;
  };

  for (const auto &[first, second] : periodicity.pairs)
  {
    const Boundary from = take(first);
    const Boundary to = take(second);
    const std::vector<Joint> joints =
        from.size() == to.size() ? matcher.match(from, to) : std::vector<Joint>();
    if (joints.empty())
      throw InputError(
          periodicity.origin,
          fmt::format("boundaries '{}' and '{}' do not match: {}. Mesh both alike (in Gmsh: "
                      "Periodic Curve or Periodic Surface).{}",
                      first, second,
                      from.size() == to.size()
                          ? "no translation or rotation lays the faces of one on those of the other"
                          : fmt::format("they have {} and {} faces", from.size(), to.size()),
                      dimension == 3 && cells[0].is_simplex
                          ? " Native tetrahedra also need their nodes numbered in the same order "
                            "on both; Simplices = split does not."
                          : ""));
    connect(joints);
  }
  drop_empty_boundaries(connectivity);
}
} // namespace residua
