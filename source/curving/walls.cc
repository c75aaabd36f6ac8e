#include "curving/walls.h"

#include "mesh/coarse/signed_sets.h"
#include "mesh/coarse/vectors.h"

#include <algorithm>

namespace residua::curving
{
namespace
{
/// Surfaces that meet at a smaller angle are taken to be tangent.
constexpr double least_angle = 1e-3;

Coordinates normal_of(const std::vector<Coordinates> &corners)
{
  if (corners.size() == 4)
    return unit(cross(difference(corners[3], corners[0]), difference(corners[2], corners[1])));
  return unit(cross(difference(corners[1], corners[0]), corners.size() == 3
                                                            ? difference(corners[2], corners[0])
                                                            : Coordinates{0., 0., 1.}));
}

std::optional<std::size_t> cell_behind(const GivenMesh &mesh, const Part &face)
{
  for (const std::size_t other : mesh.cells_at[face.nodes[0]])
    if (const Nodes &corners = mesh.corners[other];
        other != face.cell &&
        std::all_of(face.nodes.begin(), face.nodes.end(),
                    [&](const std::size_t node)
                    { return std::find(corners.begin(), corners.end(), node) != corners.end(); }))
      return other;
  return std::nullopt;
}

bool continues(const Walls::Patch &a, const Walls::Patch &b)
{
  return a.surface == b.surface && (a.surface || length(cross(a.normal, b.normal)) < 1e-6);
}

/// The shortest step that reaches the tangent planes of all feet.
Coordinates step_to(const std::vector<TrueShape::Foot> &feet, const Coordinates &x)
{
  Coordinates step = {};
  std::vector<Coordinates> normals;
  for (const auto &[foot, normal] : feet)
  {
    const std::size_t before = span_of(normals).size();
    normals.push_back(normal);
    if (const std::vector<Coordinates> span = span_of(normals); span.size() > before)
      step =
          moved(step, dot(difference(difference(foot, x), step), normal) / dot(span.back(), normal),
                span.back());
  }
  return step;
}
} // namespace

Walls::Walls(const GivenMesh &mesh_, const TrueShape &shape_)
  : mesh(mesh_)
  , shape(shape_)
{
  std::map<Nodes, std::vector<std::size_t>> groups;
  for (const MeshDescription::Face &face : mesh.description.faces)
    groups[key_of(face.nodes)].push_back(face.boundary);
  const std::vector<MeshDescription::Cell> &cells = mesh.description.cells;
  std::map<Nodes, Part> faces;
  for (std::size_t cell = 0; cell < mesh.corners.size(); ++cell)
    for (const Part &face : mesh.faces(cell))
      if (const std::optional<std::size_t> other = cell_behind(mesh, face);
          !other || cells[*other].material != cells[cell].material ||
          groups.count(key_of(face.nodes)) > 0)
        faces.try_emplace(key_of(face.nodes), face);

  SignedSets sets(faces.size());
  std::map<Nodes, std::vector<unsigned>> at_side;
  std::vector<Nodes> groups_of;
  for (const auto &[key, face] : faces)
  {
    const std::vector<Coordinates> corners = mesh.positions(face.nodes);
    const Coordinates normal = normal_of(corners);
    const auto own = static_cast<unsigned>(patches.size());
    patches.push_back(
        {shape.surface_of({corners, normal, groups[key], !cell_behind(mesh, face)}), normal});
    groups_of.push_back(key_of(groups[key]));
    for (const Part &side : face.sides())
    {
      std::vector<unsigned> &others = at_side[key_of(side.nodes)];
      for (const unsigned other : others)
        if (continues(patches[own], patches[other]) && groups_of[own] == groups_of[other])
          sets.join(own, other, false);
      others.push_back(own);
    }
  }
  unsigned index = 0;
  for (const auto &[key, face] : faces)
  {
    const unsigned first = sets.root(index++).member;
    Patch &patch = patches[first];
    for (const Coordinates &corner : mesh.positions(face.nodes))
      patch.is_plane = patch.is_plane && !cells[face.cell].layout &&
                       (!patch.surface || length(cross(shape.foot(*patch.surface, corner).normal,
                                                       patch.normal)) < 1e-10);
    add(face, first);
  }
}

void Walls::add(const Part &part, const unsigned patch)
{
  PatchSet &own = pieces.try_emplace(key_of(part.nodes), Piece{part, {}}).first->second.patches;
  const auto place = std::lower_bound(own.begin(), own.end(), patch);
  if (place != own.end() && *place == patch)
    return;
  own.insert(place, patch);
  for (const Part &side : part.sides())
    add(side, patch);
}

const Walls::Piece *Walls::find(const Nodes &nodes) const
{
  const auto piece = pieces.find(key_of(nodes));
  return piece != pieces.end() ? &piece->second : nullptr;
}

bool Walls::has_surface(const Piece &piece) const
{
  return std::any_of(piece.patches.begin(), piece.patches.end(),
                     [&](const unsigned patch) { return patches[patch].surface.has_value(); });
}

std::vector<Coordinates> Walls::normals(const Piece &piece, const Coordinates &x) const
{
  std::vector<Coordinates> all;
  for (const unsigned index : piece.patches)
    if (const Patch &patch = patches[index]; patch.surface)
      all.push_back(shape.foot(*patch.surface, x).normal);
    else
      all.push_back(patch.normal);
  return all;
}

std::vector<Coordinates> Walls::projected(const Piece &piece, std::vector<Coordinates> points,
                                          const std::vector<Coordinates> &given) const
{
  const std::optional<unsigned> first = patches[piece.patches.front()].surface;
  const std::optional<unsigned> last = patches[piece.patches.back()].surface;
  TrueShape::Projection known;
  if (piece.patches.size() == 1 && first)
    known = [&, surface = *first](const Coordinates &x) { return shape.foot(surface, x).x; };
  else if (piece.patches.size() == 2 && first && last)
    known = shape.crease({*first, *last}, mesh.positions(piece.nodes));
  if (known)
  {
    std::transform(points.begin(), points.end(), points.begin(), known);
    return points;
  }

  for (std::size_t i = 0; i < points.size(); ++i)
  {
    // Newton's method, until round-off or a gap between the surfaces keeps it from gaining.
    double before = INFINITY;
    for (int iteration = 0; iteration < 50; ++iteration)
    {
      std::vector<TrueShape::Foot> feet;
      for (const unsigned index : piece.patches)
        if (const Patch &patch = patches[index]; patch.surface)
          feet.push_back(shape.foot(*patch.surface, points[i]));
        else
          feet.insert(feet.begin(), {given[i], patch.normal});
      const Coordinates step = step_to(feet, points[i]);
      if (!(length(step) < 0.9 * before))
        break;
      before = length(step);
      points[i] = moved(points[i], 1., step);
    }
  }
  return points;
}

std::vector<Coordinates> span_of(const std::vector<Coordinates> &normals)
{
  std::vector<Coordinates> span;
  for (Coordinates normal : normals)
  {
    for (const Coordinates &known : span)
      normal = moved(normal, -dot(normal, known), known);
    if (length(normal) > least_angle)
      span.push_back(unit(normal));
  }
  return span;
}
} // namespace residua::curving
