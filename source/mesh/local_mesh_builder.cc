#include "mesh/local_mesh_builder.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace residua
{
namespace
{
/// The box of a cell's own size behind one of its faces.
struct Adjacent
{
  Cell box;
  unsigned face = 0;
  /// From the cell's coordinates along the face to those of the box.
  Orientation orientation;
};

/// Empty on the boundary.
std::optional<Adjacent> adjacent_box(const CoarseMesh &coarse, const Cell &cell,
                                     const unsigned face)
{
  const std::uint32_t last = (1U << cell.level) - 1;
  const std::uint32_t position = cell.position[face / 2];
  const bool upper = face % 2 == 1;
  if (position != (upper ? last : 0))
  {
    Adjacent adjacent = {cell, face ^ 1U, {}};
    adjacent.box.position[face / 2] = upper ? position + 1 : position - 1;
    return adjacent;
  }

  const std::optional<FaceSide> &side = coarse.face(cell.tree, face).neighbor;
  if (!side)
    return std::nullopt;
  Adjacent adjacent = {{side->cell, cell.level, {}}, side->face, side->orientation};
  adjacent.box.position[side->face / 2] = side->face % 2 == 1 ? last : 0;
  for (int k = 0; k + 1 < coarse.dimension(); ++k)
  {
    const std::uint32_t along =
        cell.position[directions_along(face)[side->orientation.swap ? 1 - k : k]];
    adjacent.box.position[directions_along(side->face)[k]] =
        side->orientation.flip[k] ? last - along : along;
  }
  return adjacent;
}

/// The leaf that is or holds the box, or `none` if the box is split or unknown.
std::uint32_t leaf_holding(const KnownTrees &trees, const Cell &box)
{
  const KnownTrees::Node *node = &trees.nodes[box.tree];
  for (std::uint32_t bit = box.level; bit-- > 0 && node->first_child != KnownTrees::none;)
    node = &trees.nodes[node->first_child + box.child_number(bit)];
  return node->leaf;
}

/// Moves the origin of a face to the corner that the inner cell shares with its parent.
void make_hanging(Face &face, const Cell &inner)
{
  face.kind = Face::Kind::hanging;
  Orientation &outer = face.outer.orientation;
  for (unsigned k = 0; k < 2; ++k)
    if (inner.position[directions_along(face.inner.face)[k]] % 2 == 1)
    {
      face.inner.orientation.flip[k] = true;
      bool &flip = outer.flip[outer.swap ? 1 - k : k];
      flip = !flip;
    }
}

/// The leaves that this rank owns.
struct OwnedRange
{
  unsigned first = 0;
  unsigned end = 0;

  bool holds(const unsigned leaf) const { return first <= leaf && leaf < end; }
};

/// Adds the faces of owned cells whose inner cell is `leaf`. Their sides hold leaf numbers.
void add_faces(const unsigned leaf, const KnownTrees &trees, const OwnedRange &owned,
               LocalMesh &mesh)
{
  const Cell &cell = trees.leaves[leaf].cell;
  for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
  {
    Face face;
    face.inner = {leaf, number, {}};
    const std::optional<Adjacent> adjacent = adjacent_box(*mesh.coarse, cell, number);
    if (!adjacent)
    {
      face.kind = Face::Kind::boundary;
      face.boundary = mesh.coarse->face(cell.tree, number).boundary;
      if (owned.holds(leaf))
        mesh.faces.push_back(face);
      continue;
    }

    const std::uint32_t other = leaf_holding(trees, adjacent->box);
    if (other == KnownTrees::none || !(owned.holds(leaf) || owned.holds(other)))
      continue;
    face.outer = {other, adjacent->face, adjacent->orientation};
    if (trees.leaves[other].cell.level < cell.level)
      make_hanging(face, cell);
    else if (owned.holds(other) &&
             (std::pair(other, adjacent->face) < std::pair(leaf, number) || !owned.holds(leaf)))
      continue;
    mesh.faces.push_back(face);
  }
}

/// Lists the owned cells and the ghosts that faces use. Returns each listed leaf's cell number.
std::vector<unsigned> list_cells(const KnownTrees &trees, const OwnedRange &owned, LocalMesh &mesh)
{
  std::vector<bool> on_a_face(trees.leaves.size());
  for (const Face &face : mesh.faces)
    if (face.kind != Face::Kind::boundary)
      on_a_face[face.inner.cell] = on_a_face[face.outer.cell] = true;

  std::vector<unsigned> cell_of_leaf(trees.leaves.size());
  const auto append = [&](const unsigned leaf)
  {
    cell_of_leaf[leaf] = static_cast<unsigned>(mesh.cells.size());
    mesh.cells.push_back(trees.leaves[leaf].cell);
  };
  mesh.cells.reserve(trees.leaves.size());
  for (unsigned leaf = owned.first; leaf < owned.end; ++leaf)
    append(leaf);
  for (unsigned leaf = 0; leaf < trees.leaves.size(); ++leaf)
    if (on_a_face[leaf] && !owned.holds(leaf))
    {
      append(leaf);
      const int rank = trees.leaves[leaf].rank;
      if (mesh.neighbors.empty() || mesh.neighbors.back().rank != rank)
        mesh.neighbors.push_back({rank, {}, cell_of_leaf[leaf], 0});
      ++mesh.neighbors.back().ghosts;
    }
  return cell_of_leaf;
}

/// A cell is a ghost of each rank with which it shares a face; ghosts follow the curve.
void list_sent_cells(LocalMesh &mesh)
{
  for (const Face &face : mesh.faces)
  {
    const auto [cell, ghost] = std::minmax(face.inner.cell, face.outer.cell);
    if (ghost >= mesh.owned)
      std::partition_point(mesh.neighbors.begin(), mesh.neighbors.end(),
                           [ghost = ghost](const NeighborRank &neighbor)
                           { return neighbor.first_ghost + neighbor.ghosts <= ghost; })
          ->sent.push_back(cell);
  }
  for (NeighborRank &neighbor : mesh.neighbors)
  {
    std::vector<unsigned> &sent = neighbor.sent;
    std::sort(sent.begin(), sent.end());
    sent.erase(std::unique(sent.begin(), sent.end()), sent.end());
  }
}
} // namespace

LocalMesh build_local_mesh(const KnownTrees &trees, std::shared_ptr<const CoarseMesh> coarse,
                           const Communicator &communicator)
{
  const auto leaves_before = [&](const int rank)
  {
    return static_cast<unsigned>(std::partition_point(trees.leaves.begin(), trees.leaves.end(),
                                                      [rank](const KnownTrees::Leaf &leaf)
                                                      { return leaf.rank < rank; }) -
                                 trees.leaves.begin());
  };
  const OwnedRange owned = {leaves_before(communicator.rank()),
                            leaves_before(communicator.rank() + 1)};

  LocalMesh mesh = {communicator, std::move(coarse), {}, owned.end - owned.first, {}, {}, {}};
  mesh.faces.reserve(trees.leaves.size() * (mesh.dimension() + 1));
  for (unsigned leaf = owned.first; leaf < owned.end; ++leaf)
    add_faces(leaf, trees, owned, mesh);
  for (unsigned leaf = 0; leaf < trees.leaves.size(); ++leaf)
    if (!owned.holds(leaf))
      add_faces(leaf, trees, owned, mesh);

  const std::vector<unsigned> cell_of_leaf = list_cells(trees, owned, mesh);
  for (Face &face : mesh.faces)
  {
    face.inner.cell = cell_of_leaf[face.inner.cell];
    if (face.kind != Face::Kind::boundary)
      face.outer.cell = cell_of_leaf[face.outer.cell];
  }
  list_sent_cells(mesh);
  return mesh;
}
} // namespace residua
