#include "mesh/coarse_faces.h"

#include "mesh/node_sets.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <string>

namespace residua
{
namespace
{
/// Below 3D the corners repeat.
using FaceNodes = std::array<std::uint32_t, 4>;

constexpr unsigned no_boundary = std::numeric_limits<unsigned>::max();

FaceNodes nodes_of_face(const CoarseCell &cell, const unsigned face, const int dimension)
{
  FaceNodes nodes;
  for (unsigned corner = 0; corner < nodes.size(); ++corner)
    nodes[corner] = cell.nodes[corner_of_face(face, corner % corners_per_face(dimension))];
  return nodes;
}

/// The faces of all cells, then the tagged faces.
std::vector<FaceNodes> sorted_face_nodes(const std::vector<CoarseCell> &cells,
                                         const MeshDescription &description)
{
  const int dimension = description.dimension;
  std::vector<FaceNodes> faces;
  faces.reserve(cells.size() * faces_per_cell(dimension) + description.faces.size());
  for (const CoarseCell &cell : cells)
    for (unsigned face = 0; face < faces_per_cell(dimension); ++face)
      faces.push_back(nodes_of_face(cell, face, dimension));
  for (const MeshDescription::Face &face : description.faces)
  {
    FaceNodes &nodes = faces.emplace_back();
    for (unsigned corner = 0; corner < nodes.size(); ++corner)
      nodes[corner] = static_cast<std::uint32_t>(face.nodes[corner % face.nodes.size()]);
  }
  for (FaceNodes &nodes : faces)
    std::sort(nodes.begin(), nodes.end());
  return faces;
}

/// Empty if the two faces join their nodes by different edges.
std::optional<Orientation> relative_orientation(const FaceNodes &from, const FaceNodes &to)
{
  for (const bool swap : {false, true})
    for (unsigned flips = 0; flips < 4; ++flips)
      if (from[0] == to[flips] && from[1] == to[flips ^ (swap ? 2U : 1U)] &&
          from[2] == to[flips ^ (swap ? 1U : 2U)])
        return Orientation{swap, {flips % 2 == 1, flips / 2 == 1}};
  return std::nullopt;
}

/// Whether two right-handed cells lie on opposite sides of their common face.
bool face_each_other(const unsigned face, const FaceSide &neighbor)
{
  // The outward normal and the directions along face f have the handedness (-1)^(f/2 + f + 1).
  const auto &[swap, flip] = neighbor.orientation;
  const bool mirrored = swap != (flip[0] != flip[1]);
  return mirrored == ((face / 2 + face + neighbor.face / 2 + neighbor.face) % 2 == 0);
}

/// Keeps the groups that have faces, names them, and adds `untagged` for the faces without one.
void name_boundaries(CoarseConnectivity &connectivity, std::vector<MeshDescription::Group> groups)
{
  const auto index_of = [&](const auto &matches)
  {
    return static_cast<unsigned>(std::find_if(groups.begin(), groups.end(), matches) -
                                 groups.begin());
  };
  const unsigned untagged = index_of([](const auto &group) { return group.name == "untagged"; });
  if (untagged == groups.size())
  {
    int id = 0;
    while (index_of([id](const auto &group) { return group.id == id; }) < groups.size())
      ++id;
    groups.push_back({id, "untagged"});
  }

  std::vector<bool> used(groups.size());
  for (CoarseFace &face : connectivity.faces)
    if (!face.neighbor)
    {
      if (face.boundary == no_boundary)
        face.boundary = untagged;
      used[face.boundary] = true;
    }

  std::vector<unsigned> new_index(groups.size());
  for (std::size_t i = 0; i < groups.size(); ++i)
    if (used[i])
    {
      new_index[i] = static_cast<unsigned>(connectivity.boundaries.size());
      const auto &[id, name] = groups[i];
      connectivity.boundaries.push_back({id, name.empty() ? std::to_string(id) : name});
    }
  for (CoarseFace &face : connectivity.faces)
    face.boundary = face.neighbor ? 0 : new_index[face.boundary];
}
} // namespace

CoarseConnectivity connect_cells(const std::vector<CoarseCell> &cells,
                                 const MeshDescription &description, const Location &origin)
{
  const int dimension = description.dimension;
  const unsigned per_cell = faces_per_cell(dimension);
  const std::vector<std::uint32_t> first =
      first_equal(sorted_face_nodes(cells, description), description.nodes.size());

  CoarseConnectivity connectivity;
  std::vector<CoarseFace> &faces = connectivity.faces;
  faces.assign(cells.size() * per_cell, {std::nullopt, no_boundary});

  const auto side_behind = [&](const std::uint32_t from, const std::uint32_t to)
  {
    const CoarseCell &cell = cells[from / per_cell];
    const CoarseCell &neighbor = cells[to / per_cell];
    const std::optional<Orientation> orientation =
        relative_orientation(nodes_of_face(cell, from % per_cell, dimension),
                             nodes_of_face(neighbor, to % per_cell, dimension));
    const FaceSide side = {to / per_cell, to % per_cell, orientation.value_or(Orientation{})};
    if (!orientation || !face_each_other(from % per_cell, side))
      throw InputError(origin, fmt::format("cells {} and {} overlap: the mesh is folded at their "
                                           "common face, or holds a cell twice.",
                                           cell.label, neighbor.label));
    return side;
  };

  for (std::uint32_t face = 0; face < faces.size(); ++face)
    if (const std::uint32_t partner = first[face]; partner != face)
    {
      if (const std::optional<FaceSide> &taken = faces[partner].neighbor)
        throw InputError(origin,
                         fmt::format("cells {}, {} and {} share one face, but a face can "
                                     "join only two cells.",
                                     cells[partner / per_cell].label, cells[taken->cell].label,
                                     cells[face / per_cell].label));
      faces[partner].neighbor = side_behind(partner, face);
      faces[face].neighbor = side_behind(face, partner);
    }

  for (std::size_t tagged = 0; tagged < description.faces.size(); ++tagged)
    if (const std::uint32_t face = first[faces.size() + tagged];
        face < faces.size() && faces[face].boundary == no_boundary)
      faces[face].boundary = static_cast<unsigned>(description.faces[tagged].boundary);

  name_boundaries(connectivity, description.boundaries);
  return connectivity;
}
} // namespace residua
