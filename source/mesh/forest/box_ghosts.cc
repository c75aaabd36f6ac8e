#include "mesh/forest/box_ghosts.h"

#include "base/collectives.h"
#include "mesh/forest/face_finder.h"

namespace residua
{
namespace
{
template <typename Visit>
void for_each_face(const CoarseMesh &coarse, const std::vector<Leaf> &leaves, const Visit &visit)
{
  const FaceFinder find = faces_of_boxes(coarse, leaves);
  for (unsigned leaf = 0; leaf < leaves.size(); ++leaf)
    for (unsigned number = 0; number < faces_per_cell(coarse.dimension()); ++number)
      if (const std::optional<Face> face = find(leaf, number))
        visit(*face);
}

/// A number for the plane in which an interior face lies, which both its sides give.
std::uint64_t plane_of(const CoarseMesh &coarse, const Cell &cell, const unsigned face)
{
  constexpr unsigned bits = 62;
  const std::uint64_t height = (cell.position[face / 2] + face % 2)
                               << (bits - cell.levels[face / 2]);
  const std::uint64_t own = std::uint64_t{cell.tree} * faces_per_cell(3);
  const std::optional<FaceSide> &behind = coarse.face(cell.tree, face).neighbor;
  if (height % (std::uint64_t{1} << bits) != 0 || !behind)
    return scramble(scramble(own + face / 2) + (height ^ height >> 31U));
  return scramble(
      std::min(own + face, std::uint64_t{behind->cell} * faces_per_cell(3) + behind->face));
}
} // namespace

/// Each plane has a rank, which pairs the faces in it that their owners cannot.
std::vector<Leaf> ghosts_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &owned,
                                  const Communicator &ranks)
{
  constexpr unsigned whole = 4;
  std::vector<std::array<std::uint8_t, 6>> paired(owned.size());
  for_each_face(coarse, owned,
                [&](const Face &face)
                {
                  paired[face.inner.cell][face.inner.face] = whole;
                  if (face.kind == Face::Kind::hanging)
                    paired[face.outer.cell][face.outer.face] += whole >> face.halvings;
                });
  std::vector<Leaf> sent;
  std::vector<int> targets;
  const auto send = [&](const Leaf &leaf, const int target)
  {
    sent.push_back(leaf);
    targets.push_back(target);
  };
  for (unsigned leaf = 0; leaf < owned.size(); ++leaf)
    for (unsigned face = 0; face < faces_per_cell(coarse.dimension()); ++face)
      if (paired[leaf][face] < whole)
        send(owned[leaf],
             static_cast<int>(plane_of(coarse, owned[leaf].cell, face) % ranks.size()));
  const std::vector<Leaf> open = deliver(ranks, sent, targets);

  sent.clear();
  targets.clear();
  for_each_face(coarse, open,
                [&](const Face &face)
                {
                  const Leaf &inner = open[face.inner.cell];
                  const Leaf &outer = open[face.outer.cell];
                  if (face.kind == Face::Kind::boundary || inner.rank == outer.rank)
                    return;
                  send(inner, outer.rank);
                  if (face.kind == Face::Kind::hanging)
                    send(outer, inner.rank);
                });
  return deliver(ranks, sent, targets);
}
} // namespace residua
