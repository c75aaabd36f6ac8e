#include "mesh/coarse/box_tree.h"

namespace residua
{
BoxTree::BoxTree(std::vector<OrientedBox> boxes)
  : leaves(std::move(boxes))
  , order(leaves.size())
  , inner(leaves.size())
{
  for (std::uint32_t index = 0; index < order.size(); ++index)
    order[index].index = index;
  build(root());
}

void BoxTree::build(const Node &node)
{
  if (node.size() < 2)
    return;
  const auto begin = order.begin() + node.begin;
  const auto middle = order.begin() + node.middle();
  const auto end = order.begin() + node.end;
  const OrientedBox &model = leaves[middle->index];
  Enclosure whole(model.axes, model.centre);
  Enclosure centres = whole;
  for (auto entry = begin; entry != end; ++entry)
  {
    whole.add(leaves[entry->index]);
    centres.add(leaves[entry->index].centre);
  }
  inner[node.middle()] = whole.box();

  const Coordinates spread = centres.box().reach;
  const Coordinates &axis =
      model.axes[std::max_element(spread.begin(), spread.end()) - spread.begin()];
  for (auto entry = begin; entry != end; ++entry)
    entry->position = dot(difference(leaves[entry->index].centre, model.centre), axis);
  std::nth_element(begin, middle, end,
                   [](const Entry &a, const Entry &b) { return a.position < b.position; });
  for (const Node &half : node.halves())
    build(half);
}

std::vector<BoxTree::Pair> BoxTree::near_pairs() const
{
  std::vector<Pair> pairs;
  add_pairs_within(root(), pairs);
  // So that messages name the first cells.
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

void BoxTree::add_pairs_within(const Node &node, std::vector<Pair> &pairs) const
{
  if (node.size() < 2)
    return;
  const auto [lower, upper] = node.halves();
  add_pairs_within(lower, pairs);
  add_pairs_within(upper, pairs);
  add_pairs_between(lower, upper, pairs);
}

void BoxTree::add_pairs_between(const Node &one, const Node &other, std::vector<Pair> &pairs) const
{
  if (!box_of(one).may_meet(box_of(other)))
    return;
  const bool is_larger = one.size() > other.size();
  if (const Node &larger = is_larger ? one : other; larger.size() > 1)
    for (const Node &half : larger.halves())
      add_pairs_between(half, is_larger ? other : one, pairs);
  else
  {
    const auto [lower, higher] = std::minmax(order[one.begin].index, order[other.begin].index);
    pairs.push_back({lower, higher});
  }
}
} // namespace residua
