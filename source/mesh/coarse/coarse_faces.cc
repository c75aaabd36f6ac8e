#include "mesh/coarse/coarse_faces.h"

#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/node_sets.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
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
    // A collapsed triangle repeats its last node.
    if (face.nodes.size() == 3)
      nodes[3] = *std::max_element(nodes.begin(), nodes.end());
  }
  for (FaceNodes &nodes : faces)
    std::sort(nodes.begin(), nodes.end());
  return faces;
}
} // namespace

unsigned FaceGroups::add(const std::string &name)
{
  int id = 0;
  while (std::any_of(groups.begin(), groups.end(),
                     [id](const MeshDescription::Group &group) { return group.id == id; }))
    ++id;
  groups.push_back({id, name});
  return static_cast<unsigned>(groups.size() - 1);
}

CoarseConnectivity connect_cells(const std::vector<CoarseCell> &cells,
                                 const MeshDescription &description, const Location &origin)
{
  const int dimension = description.dimension;
  const unsigned per_cell = faces_per_cell(dimension);
  const std::vector<std::uint32_t> first =
      first_equal(sorted_face_nodes(cells, description), description.nodes.size());

  CoarseConnectivity connectivity;
  std::vector<CoarseFace> &faces = connectivity.faces;
  faces.resize(cells.size() * per_cell);

  const auto side_behind = [&](const std::uint32_t from, const std::uint32_t to)
  {
    const CoarseCell &cell = cells[from / per_cell];
    const CoarseCell &neighbor = cells[to / per_cell];
    const std::optional<Orientation> orientation =
        relative_orientation(nodes_of_face(cell, from % per_cell, dimension),
                             nodes_of_face(neighbor, to % per_cell, dimension));
    const FaceSide side = {to / per_cell, to % per_cell, orientation.value_or(Orientation{})};
    if (!orientation || !face_each_other(cell, from % per_cell, neighbor, side))
      throw InputError(origin, fmt::format("cells {} and {} overlap: the mesh is folded at their "
                                           "common face, or holds a cell twice.",
                                           cell.label, neighbor.label));
    return side;
  };

  for (std::uint32_t face = 0; face < faces.size(); ++face)
    if (!cells[face / per_cell].has_face(face % per_cell))
      faces[face].is_collapsed = true;
    else if (const std::uint32_t partner = first[face]; partner != face)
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

  connectivity.named.groups = description.boundaries;
  for (std::size_t tagged = 0; tagged < description.faces.size(); ++tagged)
    if (const std::uint32_t face = first[faces.size() + tagged]; face < faces.size())
    {
      const auto group = static_cast<unsigned>(description.faces[tagged].boundary);
      if (std::vector<unsigned> &own = connectivity.named.tags[face];
          std::find(own.begin(), own.end(), group) == own.end())
        own.push_back(group);
    }
  name_boundaries(connectivity);
  return connectivity;
}
} // namespace residua
