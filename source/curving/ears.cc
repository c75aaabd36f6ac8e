#include "curving/ears.h"

#include "mesh/coarse/multilinear_map.h"
#include "mesh/coarse/vectors.h"

namespace residua::curving
{
namespace
{
bool flattens_at(const Walls &walls, const Nodes &corners, const std::size_t tip)
{
  const MeshDescription &description = walls.mesh.description;
  const Coordinates &x = description.nodes[tip];
  std::vector<const Walls::Piece *> edges;
  std::array<Coordinates, 3> chords = {};
  for (const std::size_t other : corners)
    if (other != tip)
    {
      chords[edges.size()] = unit(difference(description.nodes[other], x));
      if (edges.emplace_back(walls.find({tip, other})) == nullptr)
        return false;
    }
  std::array<Coordinates, 3> tangents = chords;
  for (std::size_t k = 0; k < edges.size(); ++k)
    for (const Coordinates &normal : span_of(walls.normals(*edges[k], x)))
      tangents[k] = moved(tangents[k], -dot(tangents[k], normal), normal);
  return signed_measure(tangents, description.dimension) /
             signed_measure(chords, description.dimension) <
         0.2;
}
} // namespace

std::vector<std::size_t> find_ears(const Walls &walls)
{
  std::vector<std::size_t> ears;
  const GivenMesh &mesh = walls.mesh;
  for (std::size_t cell = 0; cell < mesh.corners.size(); ++cell)
    if (const MeshDescription::Cell &described = mesh.description.cells[cell];
        described.shape == MeshDescription::Shape::simplex && !described.layout &&
        std::any_of(described.nodes.begin(), described.nodes.end(),
                    [&](const std::size_t tip)
                    { return flattens_at(walls, described.nodes, tip); }))
      ears.push_back(cell);
  return ears;
}

void split_at_centres(MeshDescription &description, const std::vector<std::size_t> &simplices)
{
  for (const std::size_t index : simplices)
  {
    const MeshDescription::Cell whole = description.cells[index];
    Coordinates centre = {};
    for (const std::size_t node : whole.nodes)
      centre = moved(centre, 1. / static_cast<double>(whole.nodes.size()), description.nodes[node]);
    for (std::size_t corner = 0; corner < whole.nodes.size(); ++corner)
      (corner == 0 ? description.cells[index] : description.cells.emplace_back(whole))
          .nodes[corner] = description.nodes.size();
    description.nodes.push_back(centre);
  }
}
} // namespace residua::curving
