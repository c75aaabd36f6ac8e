#include "curving/ears.h"

#include "mesh/coarse/multilinear_map.h"
#include "mesh/coarse/vectors.h"

namespace residua::curving
{
namespace
{
/// The direction in which an edge will leave its tip; empty if it lies on no wall.
std::optional<Coordinates> tangent_of(const Walls &walls, const std::size_t tip,
                                      const std::size_t end)
{
  const Walls::Piece *const edge = walls.find({tip, end});
  if (edge == nullptr)
    return std::nullopt;
  const std::vector<Coordinates> &x = walls.mesh.description.nodes;
  Coordinates tangent = unit(difference(x[end], x[tip]));
  for (const Coordinates &normal : span_of(walls.normals(*edge, x[tip])))
    tangent = moved(tangent, -dot(tangent, normal), normal);
  return tangent;
}

/// The corners of a simplex, or of an inner face of it, that flattens at that tip; else none.
Nodes flat_part_at(const Walls &walls, const Nodes &corners, const std::size_t tip)
{
  const MeshDescription &description = walls.mesh.description;
  Nodes ends;
  std::array<Coordinates, 3> chords = {};
  std::array<Coordinates, 3> tangents = {};
  for (const std::size_t end : corners)
    if (const auto tangent = end != tip ? tangent_of(walls, tip, end) : std::nullopt)
    {
      chords[ends.size()] = unit(difference(description.nodes[end], description.nodes[tip]));
      tangents[ends.size()] = *tangent;
      ends.push_back(end);
    }
  for (std::size_t a = 0; description.dimension == 3 && a < ends.size(); ++a)
    for (std::size_t b = 0; b < a; ++b)
      if (1. + dot(unit(tangents[a]), unit(tangents[b])) <
              0.25 * (1. + dot(chords[a], chords[b])) &&
          walls.find({tip, ends[a], ends[b]}) == nullptr)
        return {tip, ends[a], ends[b]};
  const bool flattens =
      ends.size() + 1 == corners.size() && signed_measure(tangents, description.dimension) /
                                                   signed_measure(chords, description.dimension) <
                                               0.2;
  return flattens ? corners : Nodes();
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

bool can_split(const GivenMesh &mesh, const Nodes &part)
{
  const std::vector<std::size_t> cells = cells_with(part, mesh.cells_at[part[0]], mesh.description);
  return std::all_of(cells.begin(), cells.end(),
                     [&](const std::size_t cell)
                     { return is_straight_simplex(mesh.description.cells[cell]); });
}

Nodes part_to_split(const Walls &walls, const Nodes &corners)
{
  const MeshDescription &description = walls.mesh.description;
  Nodes best = key_of(corners);
  double longest = 0.;
  for (const std::size_t a : corners)
    for (const std::size_t b : corners)
      if (const double span = distance(description.nodes[a], description.nodes[b]);
          a < b && span > longest && walls.find({a, b}) == nullptr && can_split(walls.mesh, {a, b}))
      {
        best = {a, b};
        longest = span;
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
    for (const std::size_t tip : is_straight_simplex(cell) ? cell.nodes : Nodes())
      if (const Nodes flat = flat_part_at(walls, cell.nodes, tip); !flat.empty())
      {
        if (const Nodes part = part_to_split(walls, flat); can_split(walls.mesh, part))
          parts.push_back(part);
        break;
      }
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
