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

bool is_straight_simplex(const MeshDescription::Cell &cell)
{
  return cell.shape == MeshDescription::Shape::simplex && !cell.layout;
}

std::vector<std::size_t> cells_with(const Nodes &part, const std::vector<std::size_t> &candidates,
                                    const MeshDescription &description)
{
  std::vector<std::size_t> cells;
  for (const std::size_t cell : candidates)
    if (const Nodes own = key_of(description.cells[cell].nodes);
        std::includes(own.begin(), own.end(), part.begin(), part.end()))
      cells.push_back(cell);
  return cells;
}

Nodes part_to_split(const Walls &walls, const Nodes &corners)
{
  const MeshDescription &description = walls.mesh.description;
  Nodes best = key_of(corners);
  double longest = 0.;
  for (const std::size_t a : corners)
    for (const std::size_t b : corners)
      if (const double span = distance(description.nodes[a], description.nodes[b]);
          a < b && span > longest && walls.find({a, b}) == nullptr)
      {
        const std::vector<std::size_t> cells =
            cells_with({a, b}, walls.mesh.cells_at[a], description);
        if (std::all_of(cells.begin(), cells.end(),
                        [&](const std::size_t cell)
                        { return is_straight_simplex(description.cells[cell]); }))
        {
          best = {a, b};
          longest = span;
        }
      }
  return best;
}

Coordinates centre_of(const Nodes &nodes, const MeshDescription &description)
{
  Coordinates centre = {};
  for (const std::size_t node : nodes)
    centre = moved(centre, 1. / static_cast<double>(nodes.size()), description.nodes[node]);
  return centre;
}

/// Of a simplex, by its longest edge.
double fatness(const Nodes &corners, const MeshDescription &description)
{
  std::array<Coordinates, 3> edges = {};
  double longest = 0.;
  for (std::size_t k = 1; k < corners.size(); ++k)
  {
    edges[k - 1] = difference(description.nodes[corners[k]], description.nodes[corners[0]]);
    for (std::size_t other = 0; other < k; ++other)
      longest = std::max(
          longest, distance(description.nodes[corners[k]], description.nodes[corners[other]]));
  }
  return signed_measure(edges, description.dimension) / std::pow(longest, description.dimension);
}

/// An ear is flat, so the last node moves towards the middle of its cells, as far as the flattest
/// of them gains.
void draw_inwards(const std::vector<std::size_t> &cells, MeshDescription &description)
{
  Nodes around;
  std::vector<double> signs;
  for (const std::size_t cell : cells)
  {
    const Nodes &corners = description.cells[cell].nodes;
    around.insert(around.end(), corners.begin(), corners.end());
    signs.push_back(std::copysign(1., fatness(corners, description)));
  }
  const Coordinates start = description.nodes.back();
  const Coordinates way = difference(centre_of(around, description), start);
  std::pair<double, double> best = {0., 0.};
  for (const double share : {0., 0.01, 0.1, 0.25, 0.5, 0.75, 1., 1.5})
  {
    description.nodes.back() = moved(start, share, way);
    double least = INFINITY;
    for (std::size_t k = 0; k < cells.size(); ++k)
      least = std::min(least, signs[k] * fatness(description.cells[cells[k]].nodes, description));
    best = std::max(best, {least, share});
  }
  description.nodes.back() = moved(start, best.second, way);
}
} // namespace

std::vector<Nodes> parts_of_ears(const Walls &walls)
{
  std::vector<Nodes> parts;
  for (const MeshDescription::Cell &cell : walls.mesh.description.cells)
    if (is_straight_simplex(cell) &&
        std::any_of(cell.nodes.begin(), cell.nodes.end(),
                    [&](const std::size_t tip) { return flattens_at(walls, cell.nodes, tip); }))
      parts.push_back(part_to_split(walls, cell.nodes));
  return parts;
}

void split_parts(const std::vector<Nodes> &parts, std::vector<std::vector<std::size_t>> cells_at,
                 MeshDescription &description)
{
  for (const Nodes &part : parts)
  {
    const std::size_t middle = description.nodes.size();
    std::vector<std::size_t> children;
    for (const std::size_t index : cells_with(part, cells_at[part[0]], description))
    {
      const MeshDescription::Cell whole = description.cells[index];
      for (const std::size_t replaced : part)
      {
        const std::size_t child = replaced == part[0] ? index : description.cells.size();
        Nodes &corners = child == index ? description.cells[index].nodes
                                        : description.cells.emplace_back(whole).nodes;
        std::replace(corners.begin(), corners.end(), replaced, middle);
        for (const std::size_t node : corners)
          if (child != index && node != middle)
            cells_at[node].push_back(child);
        children.push_back(child);
      }
    }
    if (children.empty())
      continue;
    description.nodes.push_back(centre_of(part, description));
    cells_at.push_back(children);
    draw_inwards(children, description);
  }
}
} // namespace residua::curving
