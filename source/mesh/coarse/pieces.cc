#include "mesh/coarse/pieces.h"

#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/signed_sets.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace residua
{
namespace
{
/// The piece of each cell. Lists the first cells.
std::vector<std::uint32_t> number_pieces(const CoarseMesh &mesh,
                                         std::vector<std::uint32_t> &first_cells)
{
  SignedSets sets(mesh.size());
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const auto &neighbor = mesh.face(cell, number).neighbor;
          neighbor && neighbor->cell < cell)
        sets.join(cell, neighbor->cell, false);
  std::vector<std::uint32_t> pieces(mesh.size());
  for (std::uint32_t cell = 0; cell < mesh.size(); ++cell)
    if (const std::uint32_t first = sets.root(cell).member; first != cell)
      pieces[cell] = pieces[first];
    else
    {
      pieces[cell] = static_cast<std::uint32_t>(first_cells.size());
      first_cells.push_back(cell);
    }
  return pieces;
}

bool look_at_each_other(const Coordinates &normal, const Coordinates &other)
{
  return dot(normal, other) < -0.5;
}

/// The middle of a face, if it lies on another. Nearer to its rim, or with an allowance for chords,
/// the two sides of a sharp trailing edge would pass.
std::optional<Coordinates> point_of_slit(const Skin &skin, const SkinFace &face,
                                         const SkinFace &other)
{
  const double gap = node_tolerance * std::min(face.thickness, other.thickness) + other.roughness +
                     2 * round_off_at(face.point);
  const auto bears = [&](const Facet &facet)
  {
    return look_at_each_other(face.normal, facet.normal) &&
           std::abs(facet.height_of(face.point)) <= gap && facet.covers(face.point);
  };
  return skin.find_facet(other, bears) != nullptr ? std::optional(face.point) : std::nullopt;
}

/// A point of a face that may be meant to lie on another.
std::optional<Coordinates> point_of_seam(const Skin &skin, const SkinFace &face,
                                         const SkinFace &other)
{
  Coordinates point = {};
  const auto lies_on = [&](const Facet &own, const Facet &facet)
  {
    if (!look_at_each_other(own.normal, facet.normal))
      return false;
    // The centre, and then points near the corners.
    const Coordinates centre = own.centre();
    for (int k = -1; k < own.dimension; ++k)
    {
      point = k < 0 ? centre : moved(centre, 0.95, difference(own.corners[k], centre));
      if (const double height = facet.height_of(point);
          height <= face.recess + other.recess && -height <= face.protrusion + other.protrusion &&
          facet.covers(point))
        return true;
    }
    return false;
  };
  const auto touches = [&](const Facet &own)
  {
    return skin.find_facet(other, [&](const Facet &facet) { return lies_on(own, facet); }) !=
           nullptr;
  };
  return skin.find_facet(face, touches) != nullptr ? std::optional(point) : std::nullopt;
}

std::string place_of(const Pieces::Contact &contact, const CoarseMesh &mesh)
{
  return fmt::format(
      "{} faces of '{}' coincide, as those of cells {} and {} near ({:.9g})", contact.faces,
      fmt::join(contact.boundaries, "', '"), mesh.label(contact.cells[0]),
      mesh.label(contact.cells[1]),
      fmt::join(contact.point.begin(), contact.point.begin() + mesh.dimension(), ", "));
}

/// One line for each, up to a limit.
std::string listed(std::vector<std::string> lines)
{
  constexpr std::size_t most = 5;
  if (lines.size() > most)
  {
    lines[most - 1] = fmt::format("And so on, in {} more places.", lines.size() - most + 1);
    lines.resize(most);
  }
  return fmt::format("\n  {}", fmt::join(lines, "\n  "));
}
} // namespace

Pieces find_pieces(const CoarseMesh &mesh, const Skin &skin)
{
  Pieces result;
  const std::vector<std::uint32_t> piece_of = number_pieces(mesh, result.first_cells);
  const auto behind = [&](const SkinFace &face) -> const CoarseFace &
  { return mesh.face(face.cell, face.number); };

  std::map<std::array<std::uint32_t, 2>, std::pair<Pieces::Contact, std::set<const SkinFace *>>>
      found;
  skin.for_each_near_pair(
      [&](const SkinFace &one, const SkinFace &other)
      {
        if (dot(one.normal, other.normal) > 0.5 || behind(one).periodic || behind(other).periodic)
          return;
        const bool is_in_order = piece_of[one.cell] <= piece_of[other.cell];
        const std::array cells = {(is_in_order ? one : other).cell,
                                  (is_in_order ? other : one).cell};
        const std::array pieces = {piece_of[cells[0]], piece_of[cells[1]]};
        const auto point_of = pieces[0] == pieces[1] ? point_of_slit : point_of_seam;
        std::optional<Coordinates> point = point_of(skin, one, other);
        if (!point)
          point = point_of(skin, other, one);
        if (point)
          found
              .try_emplace(pieces, Pieces::Contact{pieces, 0, {}, cells, *point},
                           std::set<const SkinFace *>())
              .first->second.second.insert({&one, &other});
      });

  for (auto &[pieces, entry] : found)
  {
    auto &[contact, faces] = entry;
    contact.faces = faces.size();
    std::set<unsigned> boundaries;
    for (const SkinFace *const face : faces)
      boundaries.insert(behind(*face).boundary);
    contact.boundaries = names_of(mesh.boundary_groups(), {boundaries.begin(), boundaries.end()});
    result.contacts.push_back(std::move(contact));
  }
  return result;
}

std::vector<std::string> remarks_on(const Pieces &pieces, const CoarseMesh &mesh)
{
  const auto named = [&](const std::uint32_t piece)
  {
    const std::uint32_t cell = pieces.first_cells[piece];
    return fmt::format("{} (with cell {}, of material '{}')", piece + 1, mesh.label(cell),
                       mesh.material(cell).name);
  };
  std::vector<std::string> slits;
  std::vector<std::string> seams;
  for (const Pieces::Contact &contact : pieces.contacts)
    if (const auto [one, other] = contact.pieces; one == other)
      slits.push_back(place_of(contact, mesh) + ".");
    else
      seams.push_back(
          fmt::format("Pieces {} and {}: {}.", named(one), named(other), place_of(contact, mesh)));

  std::vector<std::string> remarks;
  if (!slits.empty())
    remarks.push_back("The mesh has a slit, with a boundary on each side:" + listed(slits));
  if (!seams.empty())
    remarks.push_back(fmt::format(
        "Warning: the mesh is in {} pieces, which touch but do not share their nodes. Each side "
        "of a contact is a boundary. If that is not meant, merge the nodes or mesh the pieces "
        "together (in Gmsh: Coherence or BooleanFragments).{}",
        pieces.first_cells.size(), listed(seams)));
  else if (pieces.first_cells.size() > 1)
    remarks.push_back(
        fmt::format("The mesh is in {} pieces that share no face.", pieces.first_cells.size()));
  return remarks;
}
} // namespace residua
