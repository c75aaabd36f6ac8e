#include "mesh/forest/forest.h"

#include "mesh/reference_cell.h"

namespace residua
{
std::vector<Leaf> uniform_leaves(const CoarseMesh &coarse, const unsigned level)
{
  const int dim = coarse.dimension();
  std::vector<Leaf> leaves;
  leaves.reserve(coarse.size() << (dim * level));
  for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
    for (std::size_t number = 0; number < std::size_t{1} << (dim * level); ++number)
    {
      Cell cell = coarse.root(tree);
      for (unsigned generation = level; generation-- > 0;)
        cell = cell.child((number >> (dim * generation)) % corners_per_cell(dim), dim);
      leaves.push_back({cell});
    }
  return leaves;
}
} // namespace residua
