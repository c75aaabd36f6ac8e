#include "mesh/forest/face_finder.h"

#include <limits>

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
  unsigned contact = 0;
};

/// Empty on the boundary.
std::optional<Adjacent> adjacent_box(const CoarseMesh &coarse, const Cell &cell,
                                     const unsigned face)
{
  const auto last = [&](const unsigned d) { return (std::uint64_t{1} << cell.levels[d]) - 1; };
  const std::uint64_t position = cell.position[face / 2];
  const bool upper = face % 2 == 1;
  if (position != (upper ? last(face / 2) : 0))
  {
    Adjacent adjacent = {cell, face ^ 1U, {}};
    adjacent.box.position[face / 2] = upper ? position + 1 : position - 1;
    return adjacent;
  }

  const std::optional<FaceSide> &side = coarse.face(cell.tree, face).neighbor;
  if (!side)
    return std::nullopt;
  Adjacent adjacent = {
      {side->cell}, side->face, side->orientation, coarse.face(cell.tree, face).contact};
  adjacent.box.levels[side->face / 2] = cell.levels[face / 2];
  adjacent.box.position[side->face / 2] = side->face % 2 == 1 ? last(face / 2) : 0;
  for (int k = 0; k + 1 < coarse.dimension(); ++k)
  {
    const unsigned from = directions_along(face)[side->orientation.swap ? 1 - k : k];
    const unsigned to = directions_along(side->face)[k];
    adjacent.box.levels[to] = cell.levels[from];
    adjacent.box.position[to] =
        side->orientation.flip[k] ? last(from) - cell.position[from] : cell.position[from];
  }
  return adjacent;
}

/// Finds a leaf from its box: a hash table with open addressing, which allocates only once.
class LeafIndex
{
public:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  explicit LeafIndex(const std::vector<Leaf> &leaves_)
    : leaves(leaves_)
  {
    while (std::size_t{1} << bits < 4 * leaves.size())
      ++bits;
    slots.assign(std::size_t{1} << bits, none);
    for (std::uint32_t leaf = 0; leaf < leaves.size(); ++leaf)
      slots[slot_of(leaves[leaf].cell)] = leaf;
  }

  /// The leaf that has the whole of that face of the box, and is at most one level off in each
  /// direction; or `none`.
  std::uint32_t behind(const Cell &box, const unsigned face) const
  {
    const Directions across = 1U << (face / 2);
    const Directions halved = box.finer_than({});
    const bool parent_has_face = (halved & across) != 0 && box.position[face / 2] % 2 == face % 2;
    for (Directions wider = 0; wider <= halved; ++wider)
    {
      if ((wider & ~halved) != 0 || ((wider & across) != 0 && !parent_has_face))
        continue;
      const Cell candidate = box.parent(wider);
      std::uint32_t leaf = slots[slot_of(candidate)];
      if (leaf == none && (wider & across) == 0)
        leaf = slots[slot_of(candidate.part(face % 2 * across, across))];
      if (leaf != none)
        return leaf;
    }
    return none;
  }

private:
  /// Where the box is, or would be put.
  std::size_t slot_of(const Cell &box) const
  {
    std::uint64_t hash = box.tree;
    for (unsigned d = 0; d < 3; ++d)
      hash = scramble(hash + (box.position[d] | std::uint64_t{1} << box.levels[d]));
    std::size_t slot = hash >> (64 - bits);
    while (slots[slot] != none && !(leaves[slots[slot]].cell == box))
      slot = (slot + 1) & (slots.size() - 1);
    return slot;
  }

  const std::vector<Leaf> &leaves;
  unsigned bits = 1;
  std::vector<std::uint32_t> slots;
};

/// Where the outer cell is wider, moves the face's origin to a corner that both cells share, and
/// makes a the first such direction.
void mark_hanging(Face &face, const Cell &inner, const Cell &outer)
{
  Orientation &turn = face.outer.orientation;
  for (unsigned k = 0; k < 2; ++k)
    if (const unsigned d = directions_along(face.inner.face)[k];
        outer.levels[face.outer.directions()[1 + k]] < inner.levels[d])
    {
      face.kind = Face::Kind::hanging;
      if (inner.position[d] % 2 == 1)
      {
        face.inner.orientation.flip[k] = true;
        bool &flip = turn.flip[turn.swap ? 1 - k : k];
        flip = !flip;
      }
      if (face.halvings++ < k)
      {
        face.inner.orientation.swap = true;
        turn.swap = !turn.swap;
      }
    }
}
} // namespace

FaceFinder faces_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &leaves)
{
  return [&coarse, &leaves, index = LeafIndex(leaves)](const unsigned leaf,
                                                       const unsigned number) -> std::optional<Face>
  {
    const Cell &cell = leaves[leaf].cell;
    const std::optional<Adjacent> adjacent = adjacent_box(coarse, cell, number);
    if (!adjacent)
      return Face{
          Face::Kind::boundary, {leaf, number, {}}, {}, coarse.face(cell.tree, number).boundary};
    const std::uint32_t other = index.behind(adjacent->box, adjacent->face);
    if (other == LeafIndex::none)
      return std::nullopt;
    Face face = {
        Face::Kind::conforming, {leaf, number, {}}, {other, adjacent->face, adjacent->orientation}};
    face.contact = adjacent->contact;
    mark_hanging(face, cell, leaves[other].cell);
    return face;
  };
}
} // namespace residua
