#include "base/collectives.h"
#include "mesh/coarse/point_names.h"
#include "mesh/forest/isotropic_forest.h"
#include "mesh/forest/local_mesh_builder.h"

#include <unordered_map>
#include <utility>

namespace residua
{
namespace
{
/// The vertices and the middles of the edges of a triangle, in halves.
constexpr std::array<TreePoint::Index, 6> landmarks = {
    {{0, 0}, {2, 0}, {2, 2}, {1, 0}, {1, 1}, {2, 1}}};
constexpr unsigned family = 4;

class SimplexForest final : public IsotropicForest
{
public:
  SimplexForest(const CoarseMesh &coarse_, const unsigned refinements, const Communicator &ranks_)
    : coarse(coarse_)
    , ranks(ranks_)
    , leaves(uniform_leaves(coarse, refinements))
  {
    share(std::vector<unsigned>(leaves.size(), 1));
  }

  LocalMesh local_mesh(std::shared_ptr<const CoarseMesh> shared,
                       const Communicator &communicator) const override
  {
    return build_local_mesh(leaves, std::move(shared), communicator);
  }

  void change_levels(const std::vector<LevelChange> &changes) override
  {
    if (coarse.dimension() == 3)
      return;
    const std::vector<std::uint32_t> levels = balanced_levels(gather_all(ranks, changes));
    const std::uint32_t *level = levels.data();
    for (const auto &[cell, rank] : std::exchange(leaves, {}))
    {
      if (*level == cell.level())
        leaves.push_back({cell, rank});
      else if (*level > cell.level())
        for (unsigned child = 0; child < family; ++child)
          leaves.push_back({cell.child(child, 2), rank});
      else if (cell.child_number() == 0)
        leaves.push_back({cell.parent(), rank});
      ++level;
    }
  }

  void partition(const std::vector<unsigned> &weights) override
  {
    share(gather_all(ranks, weights));
  }

  void assign(const std::vector<std::size_t> &counts) override
  {
    auto leaf = leaves.begin();
    for (int rank = 0; rank < ranks.size(); ++rank)
      for (std::size_t i = 0; i < counts[rank]; ++i)
        (leaf++)->rank = rank;
  }

private:
  void share(const std::vector<unsigned> &weights)
  {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.);
    double before = 0.;
    int rank = 0;
    for (std::size_t leaf = 0; leaf < leaves.size(); before += weights[leaf++])
    {
      if (leaves[leaf].cell.child_number() == 0)
        rank = static_cast<int>(before / total * ranks.size());
      leaves[leaf].rank = rank;
    }
  }

  /// Starts from the wishes, and raises levels until siblings agree and cells that touch differ by
  /// at most one.
  std::vector<std::uint32_t> balanced_levels(const std::vector<LevelChange> &changes) const
  {
    const PointNames names(coarse);
    std::unordered_map<TreePoint, std::size_t, TreePoint::Hash> numbers;
    std::vector<std::size_t> points;
    std::vector<std::uint32_t> levels;
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf)
    {
      levels.push_back(leaves[leaf].cell.level() + static_cast<int>(changes[leaf]));
      for (const TreePoint::Index &halves : landmarks)
        points.push_back(
            numbers.try_emplace(names.of_vertex(leaves[leaf].cell, halves), numbers.size())
                .first->second);
    }

    std::vector<std::uint32_t> deepest(numbers.size());
    for (bool unsettled = true; std::exchange(unsettled, false);)
    {
      for (std::size_t i = 0; i < points.size(); ++i)
        deepest[points[i]] = std::max(deepest[points[i]], levels[i / landmarks.size()]);
      for (std::size_t i = 0; i < points.size(); ++i)
        if (const std::size_t leaf = i / landmarks.size();
            levels[leaf] + 1 < deepest[points[i]] || merges_alone(leaf, levels))
        {
          ++levels[leaf];
          unsettled = true;
        }
    }
    return levels;
  }

  bool merges_alone(const std::size_t leaf, const std::vector<std::uint32_t> &levels) const
  {
    const Cell &cell = leaves[leaf].cell;
    const std::size_t first = leaf - cell.child_number();
    for (std::size_t sibling = first; levels[leaf] < cell.level() && sibling < first + family;
         ++sibling)
      if (leaves[sibling].cell.level() != cell.level() || levels[sibling] != levels[leaf] ||
          leaves[sibling].rank != leaves[leaf].rank)
        return true;
    return false;
  }

  const CoarseMesh &coarse;
  Communicator ranks;
  std::vector<Leaf> leaves;
};
} // namespace

std::unique_ptr<IsotropicForest> make_simplex_forest(const CoarseMesh &coarse,
                                                     const unsigned refinements,
                                                     const Communicator &communicator)
{
  return std::make_unique<SimplexForest>(coarse, refinements, communicator);
}
} // namespace residua
