#include "mesh/forest/local_mesh_builder.h"

#include "mesh/forest/face_finder.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace residua
{
namespace
{
/// The leaves that this rank owns.
struct OwnedRange
{
  unsigned first = 0;
  unsigned end = 0;

  bool holds(const unsigned leaf) const { return first <= leaf && leaf < end; }
};

/// Adds the faces of owned cells whose inner cell is `leaf`. Their sides hold leaf numbers.
void add_faces(const unsigned leaf, const FaceFinder &find, const OwnedRange &owned,
               LocalMesh &mesh)
{
  for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
    if (const std::optional<Face> face = find(leaf, number))
    {
      const FaceSide &other = face->outer;
      const bool is_other_owned = face->kind != Face::Kind::boundary && owned.holds(other.cell);
      if (face->kind == Face::Kind::hanging
              ? owned.holds(leaf) || is_other_owned
              : owned.holds(leaf) && !(is_other_owned &&
                                       std::pair(other.cell, other.face) < std::pair(leaf, number)))
        mesh.faces.push_back(*face);
    }
}

/// Lists the owned cells and the ghosts that faces use. Returns each listed leaf's cell number.
std::vector<unsigned> list_cells(const std::vector<Leaf> &leaves, const OwnedRange &owned,
                                 LocalMesh &mesh)
{
  std::vector<bool> on_a_face(leaves.size());
  for (const Face &face : mesh.faces)
    if (face.kind != Face::Kind::boundary)
      on_a_face[face.inner.cell] = on_a_face[face.outer.cell] = true;

  std::vector<unsigned> cell_of_leaf(leaves.size());
  const auto append = [&](const unsigned leaf)
  {
    cell_of_leaf[leaf] = static_cast<unsigned>(mesh.cells.size());
    mesh.cells.push_back(leaves[leaf].cell);
  };
  mesh.cells.reserve(leaves.size());
  for (unsigned leaf = owned.first; leaf < owned.end; ++leaf)
    append(leaf);
  for (unsigned leaf = 0; leaf < leaves.size(); ++leaf)
    if (on_a_face[leaf] && !owned.holds(leaf))
    {
      append(leaf);
      const int rank = leaves[leaf].rank;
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

LocalMesh build_local_mesh(const std::vector<Leaf> &leaves,
                           std::shared_ptr<const CoarseMesh> coarse,
                           const Communicator &communicator)
{
  const auto leaves_before = [&](const int rank)
  {
    return static_cast<unsigned>(std::partition_point(leaves.begin(), leaves.end(),
                                                      [rank](const Leaf &leaf)
                                                      { return leaf.rank < rank; }) -
                                 leaves.begin());
  };
  const OwnedRange owned = {leaves_before(communicator.rank()),
                            leaves_before(communicator.rank() + 1)};

  LocalMesh mesh = {communicator, std::move(coarse), {}, owned.end - owned.first, {}, {}};
  const FaceFinder find =
      (mesh.coarse->has_simplices() ? faces_of_simplices : faces_of_boxes)(*mesh.coarse, leaves);
  mesh.faces.reserve(leaves.size() * (mesh.dimension() + 1));
  for (unsigned leaf = owned.first; leaf < owned.end; ++leaf)
    add_faces(leaf, find, owned, mesh);
  for (unsigned leaf = 0; leaf < leaves.size(); ++leaf)
    if (!owned.holds(leaf))
      add_faces(leaf, find, owned, mesh);

  const std::vector<unsigned> cell_of_leaf = list_cells(leaves, owned, mesh);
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
