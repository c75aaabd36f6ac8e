#include "mesh/forest/isotropic_forest.h"

#include "mesh/forest/record_exchange.h"

#include <numeric>

namespace residua
{
namespace
{
/// For each cell of the mesh that is cut off at `depth`: whether the whole mesh splits it.
std::vector<LevelChange> changes_at(const unsigned depth, const std::vector<std::uint8_t> &levels,
                                    const unsigned family)
{
  std::vector<LevelChange> changes;
  // At each level below the depth, how many children of the open parent have passed.
  std::array<unsigned, 256> passed = {};
  bool starts_cell = true;
  for (unsigned level : levels)
  {
    if (starts_cell)
      changes.push_back(level > depth ? LevelChange::split : LevelChange::keep);
    while (level > depth && ++passed[level] == family)
      passed[level--] = 0;
    starts_cell = level <= depth;
  }
  return changes;
}

/// p4est takes whole numbers.
std::vector<unsigned> integer_weights(const std::vector<double> &costs,
                                      const Communicator &communicator)
{
  constexpr double heaviest = 1e6;
  const double largest =
      communicator.max(costs.empty() ? 0 : *std::max_element(costs.begin(), costs.end()));
  std::vector<unsigned> weights;
  weights.reserve(costs.size());
  for (const double cost : costs)
    weights.push_back(1 + static_cast<unsigned>(cost / largest * heaviest));
  return weights;
}
} // namespace

LocalMesh IsotropicForest::adapt(const LocalMesh &present, const std::vector<CellChange> &wishes,
                                 std::vector<unsigned> &origins)
{
  std::vector<LevelChange> changes;
  changes.reserve(wishes.size());
  for (const CellChange &wish : wishes)
    changes.push_back(wish.split != 0   ? LevelChange::split
                      : wish.merge != 0 ? LevelChange::merge
                                        : LevelChange::keep);
  change_levels(changes);
  LocalMesh next = local_mesh(present.coarse, present.communicator);

  // Children and their parent take the same place on the curve.
  const unsigned family = corners_per_cell(present.dimension());
  origins.clear();
  for (unsigned cell = 0; cell < present.owned;)
  {
    const unsigned level = next.cells[origins.size()].level();
    origins.insert(origins.end(), level > present.cells[cell].level() ? family : 1, cell);
    cell += level < present.cells[cell].level() ? family : 1;
  }
  return next;
}

std::optional<LocalMesh> IsotropicForest::rebalance(const LocalMesh &present,
                                                    const std::vector<double> &costs,
                                                    std::vector<std::vector<double>> &records)
{
  const Communicator &ranks = present.communicator;
  if (!is_uneven(std::accumulate(costs.begin(), costs.end(), 0.), ranks))
    return std::nullopt;
  partition(integer_weights(costs, ranks));
  LocalMesh next = local_mesh(present.coarse, ranks);
  redistribute_records(records, next.owned, ranks);
  return next;
}

std::unique_ptr<IsotropicForest> make_forest(const CoarseMesh &coarse, const unsigned refinements,
                                             const Communicator &communicator)
{
  return coarse.has_simplices()    ? make_simplex_forest(coarse, refinements, communicator)
         : coarse.dimension() == 1 ? make_interval_forest(coarse, refinements)
                                   : make_p4est_forest(coarse, refinements, communicator);
}

std::unique_ptr<IsotropicForest> make_forest(const CoarseMesh &coarse,
                                             const std::vector<std::uint8_t> &levels,
                                             const std::vector<std::size_t> &counts,
                                             const Communicator &ranks)
{
  const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
  std::unique_ptr<IsotropicForest> trees = make_forest(coarse, *lowest, ranks);
  const auto first_of = [&](const int rank, const std::size_t cells)
  { return cells * rank / ranks.size(); };
  const auto share_evenly = [&](const std::size_t cells)
  {
    std::vector<std::size_t> even(ranks.size());
    for (int rank = 0; rank < ranks.size(); ++rank)
      even[rank] = first_of(rank + 1, cells) - first_of(rank, cells);
    trees->assign(even);
    return even[ranks.rank()];
  };

  for (unsigned depth = *lowest; depth < *highest; ++depth)
  {
    const std::vector<LevelChange> all =
        changes_at(depth, levels, corners_per_cell(coarse.dimension()));
    const LevelChange *const own = all.data() + first_of(ranks.rank(), all.size());
    trees->change_levels({own, own + share_evenly(all.size())});
  }
  if (counts.size() == static_cast<std::size_t>(ranks.size()))
    trees->assign(counts);
  else
    trees->partition(std::vector<unsigned>(share_evenly(levels.size()), 1));
  return trees;
}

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
