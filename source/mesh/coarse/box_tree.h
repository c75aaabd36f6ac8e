#pragma once

#include "mesh/coarse/oriented_box.h"

#include <cstdint>
#include <vector>

namespace residua
{
/// A hierarchy of oriented boxes. In an R-tree, whose boxes follow the coordinate axes, each cell
/// of a slanted boundary layer would meet all the others.
class BoxTree
{
public:
  using Pair = std::array<std::uint32_t, 2>;

  BoxTree() = default;
  explicit BoxTree(std::vector<OrientedBox> boxes);

  const std::vector<OrientedBox> &boxes() const { return leaves; }

  /// Calls `visit` with the index of each box that may meet this one.
  template <typename Visit>
  void for_each_near(const OrientedBox &box, const Visit &visit) const
  {
    if (!leaves.empty())
      descend(root(), box, visit);
  }

  /// The indices of each two boxes that may meet, the lower first.
  std::vector<Pair> near_pairs() const;

private:
  /// A range of `order`, which is halved until one leaf is left.
  struct Node
  {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    std::uint32_t size() const { return end - begin; }
    std::uint32_t middle() const { return begin + size() / 2; }
    std::array<Node, 2> halves() const { return {{{begin, middle()}, {middle(), end}}}; }
  };

  struct Entry
  {
    double position = 0.;
    std::uint32_t index = 0;
  };

  Node root() const { return {0, static_cast<std::uint32_t>(leaves.size())}; }

  const OrientedBox &box_of(const Node &node) const
  {
    return node.size() == 1 ? leaves[order[node.begin].index] : inner[node.middle()];
  }

  template <typename Visit>
  void descend(const Node &node, const OrientedBox &box, const Visit &visit) const
  {
    if (!box_of(node).may_meet(box))
      return;
    if (node.size() == 1)
      return visit(order[node.begin].index);
    for (const Node &half : node.halves())
      descend(half, box, visit);
  }

  void build(const Node &node);
  void add_pairs_within(const Node &node, std::vector<Pair> &pairs) const;
  void add_pairs_between(const Node &one, const Node &other, std::vector<Pair> &pairs) const;

  std::vector<OrientedBox> leaves;
  std::vector<Entry> order;
  /// By the middle of their range, which no two share.
  std::vector<OrientedBox> inner;
};
} // namespace residua
