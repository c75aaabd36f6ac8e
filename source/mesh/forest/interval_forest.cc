#include "mesh/forest/isotropic_forest.h"
#include "mesh/forest/local_mesh_builder.h"

#include <utility>

namespace residua
{
namespace
{
class IntervalForest final : public IsotropicForest
{
public:
  IntervalForest(const CoarseMesh &coarse_, const unsigned refinements)
    : coarse(coarse_)
    , leaves(uniform_leaves(coarse, refinements))
  {
  }

  LocalMesh local_mesh(std::shared_ptr<const CoarseMesh> shared,
                       const Communicator &communicator) const override
  {
    return build_local_mesh(leaves, std::move(shared), communicator);
  }

  void change_levels(const std::vector<LevelChange> &changes) override
  {
    const std::vector<std::uint32_t> levels = balanced_levels(changes);
    std::vector<Leaf> next;
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf)
    {
      const Cell &cell = leaves[leaf].cell;
      if (levels[leaf] == cell.level())
        next.push_back({cell});
      else if (levels[leaf] > cell.level())
        for (const std::uint32_t child : {0, 1})
          next.push_back({cell.child(child, 1)});
      else if (cell.child_number() == 0)
        next.push_back({cell.parent()});
    }
    leaves = std::move(next);
  }

  void partition(const std::vector<unsigned> & /*weights*/) override {}
  void assign(const std::vector<std::size_t> & /*counts*/) override {}

private:
  /// Starts from the wishes, and raises levels until neighbors and siblings agree.
  std::vector<std::uint32_t> balanced_levels(const std::vector<LevelChange> &changes) const
  {
    std::vector<std::uint32_t> levels;
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf)
      levels.push_back(leaves[leaf].cell.level() + static_cast<int>(changes[leaf]));

    const std::vector<std::array<std::size_t, 2>> pairs = neighbors();
    for (bool unsettled = true; std::exchange(unsettled, false);)
      for (const auto &[leaf, other] : pairs)
      {
        const Cell &cell = leaves[leaf].cell;
        const std::size_t sibling = cell.child_number() == 0 ? leaf + 1 : leaf - 1;
        const bool merges_alone =
            levels[leaf] < cell.level() &&
            (leaves[sibling].cell.level() != cell.level() || levels[sibling] != levels[leaf]);
        if (merges_alone || levels[leaf] + 1 < levels[other])
        {
          ++levels[leaf];
          unsettled = true;
        }
      }
    return levels;
  }

  /// Each pair of touching leaves, in both orders.
  std::vector<std::array<std::size_t, 2>> neighbors() const
  {
    std::vector<std::array<std::size_t, 2>> pairs;
    std::vector<std::array<std::size_t, 2>> ends(coarse.size());
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf)
    {
      const Cell &cell = leaves[leaf].cell;
      ends[cell.tree][1] = leaf;
      if (cell.position[0] == 0)
        ends[cell.tree][0] = leaf;
      else
        pairs.insert(pairs.end(), {{leaf - 1, leaf}, {leaf, leaf - 1}});
    }
    for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
      for (const unsigned face : {0, 1})
        if (const std::optional<FaceSide> &behind = coarse.face(tree, face).neighbor)
          pairs.push_back({ends[tree][face], ends[behind->cell][behind->face]});
    return pairs;
  }

  const CoarseMesh &coarse;
  std::vector<Leaf> leaves;
};
} // namespace

std::unique_ptr<IsotropicForest> make_interval_forest(const CoarseMesh &coarse,
                                                      const unsigned refinements)
{
  return std::make_unique<IntervalForest>(coarse, refinements);
}
} // namespace residua
