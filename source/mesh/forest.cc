#include "mesh/forest.h"

#include "mesh/reference_cell.h"

namespace residua
{
KnownTrees::KnownTrees(std::vector<Leaf> leaves_, const CoarseMesh &coarse)
  : nodes(coarse.size())
  , leaves(std::move(leaves_))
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
} // namespace residua
