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
  Adjacent adjacent = {{side->cell, cell.level, {}},
                       side->face,
                       side->orientation,
                       coarse.face(cell.tree, face).contact};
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

/// The trees as far as one rank knows them.
class KnownTrees
{
public:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  KnownTrees(const CoarseMesh &coarse, const std::vector<Leaf> &leaves)
    : nodes(coarse.size())
  {
    for (std::uint32_t leaf = 0; leaf < leaves.size(); ++leaf)
    {
      const Cell &cell = leaves[leaf].cell;
      std::size_t node = cell.tree;
      for (std::uint32_t bit = cell.level; bit-- > 0;)
      {
        if (nodes[node].first_child == none)
        {
          nodes[node].first_child = static_cast<std::uint32_t>(nodes.size());
          nodes.resize(nodes.size() + corners_per_cell(coarse.dimension()));
        }
        node = nodes[node].first_child + cell.child_number(bit);
      }
      nodes[node].leaf = leaf;
    }
  }

  /// The leaf that is or holds the box, or `none` if the box is split or unknown.
  std::uint32_t leaf_holding(const Cell &box) const
  {
    const Node *node = &nodes[box.tree];
    for (std::uint32_t bit = box.level; bit-- > 0 && node->first_child != none;)
      node = &nodes[node->first_child + box.child_number(bit)];
    return node->leaf;
  }

private:
  /// Has children, or is a leaf, or (with neither) lies far away on another rank.
  struct Node
  {
    /// The 2^d children follow each other in lexicographic order.
    std::uint32_t first_child = none;
    std::uint32_t leaf = none;
  };

  /// Node t is the root of tree t.
  std::vector<Node> nodes;
};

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
} // namespace

FaceFinder faces_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &leaves)
{
  return [&coarse, &leaves, trees = KnownTrees(coarse, leaves)](
             const unsigned leaf, const unsigned number) -> std::optional<Face>
  {
    const Cell &cell = leaves[leaf].cell;
    const std::optional<Adjacent> adjacent = adjacent_box(coarse, cell, number);
    if (!adjacent)
      return Face{
          Face::Kind::boundary, {leaf, number, {}}, {}, coarse.face(cell.tree, number).boundary};
    const std::uint32_t other = trees.leaf_holding(adjacent->box);
    if (other == KnownTrees::none)
      return std::nullopt;
    Face face = {
        Face::Kind::conforming, {leaf, number, {}}, {other, adjacent->face, adjacent->orientation}};
    face.contact = adjacent->contact;
    if (leaves[other].cell.level < cell.level)
      make_hanging(face, cell);
    return face;
  };
}
} // namespace residua
