#include "mesh/forest/mesh.h"

#include "mesh/forest/forest.h"
#include "mesh/forest/local_mesh_builder.h"
#include "mesh/forest/record_exchange.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// The most by which a rank's cost may exceed the mean, as a factor, before cells move.
constexpr double tolerated_imbalance = 1.1;

/// The corners of a rank's cells are numbered with 32 bits.
constexpr double most_cells_a_rank = 4e8;

void check_size(const CoarseMesh &coarse, const unsigned refinements,
                const Communicator &communicator)
{
  const double cells = static_cast<double>(coarse.size()) *
                       std::exp2(static_cast<double>(refinements) * coarse.dimension());
  if (refinements > Mesh::deepest_level(coarse.dimension()) ||
      cells > most_cells_a_rank * communicator.size())
    throw InputError(fmt::format("{} refinements would make {:.3g} cells, which is more than the "
                                 "mesh can hold. Lower Mesh/Refinements.",
                                 refinements, cells));
}

std::unique_ptr<Forest> make_forest(const CoarseMesh &coarse, const unsigned refinements,
                                    const Communicator &communicator)
{
  return coarse.has_simplices()    ? make_simplex_forest(coarse, refinements, communicator)
         : coarse.dimension() == 1 ? make_interval_forest(coarse, refinements)
                                   : make_p4est_forest(coarse, refinements, communicator);
}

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

Mesh::Mesh(std::shared_ptr<const CoarseMesh> coarse, const unsigned refinements,
           const Communicator communicator)
{
  check_size(*coarse, refinements, communicator);
  if (coarse->dimension() == 1 && communicator.size() > 1)
    throw InputError("A 1D mesh cannot be shared between ranks. Run it on one rank.");
  trees = make_forest(*coarse, refinements, communicator);
  take_snapshot(std::move(coarse), communicator);
}

Mesh::Mesh(std::shared_ptr<const CoarseMesh> coarse, const unsigned refinements,
           const Communicator communicator, const std::function<int(const Cell &)> &rank_of)
{
  check_size(*coarse, refinements, communicator);
  std::vector<Leaf> leaves = uniform_leaves(*coarse, refinements);
  for (Leaf &leaf : leaves)
    leaf.rank = rank_of(leaf.cell);
  std::stable_sort(leaves.begin(), leaves.end(),
                   [](const Leaf &a, const Leaf &b) { return a.rank < b.rank; });
  LocalMesh mesh = build_local_mesh(leaves, std::move(coarse), communicator);
  mesh.has_given_ranks = true;
  snapshot = std::make_shared<const LocalMesh>(std::move(mesh));
}

Mesh::~Mesh() = default;

unsigned Mesh::deepest_level(const int dimension)
{
  // The limits of p4est; 1D follows 2D.
  return dimension == 3 ? 18 : 29;
}

std::vector<unsigned> Mesh::adapt(const std::vector<bool> &split, const std::vector<bool> &merge)
{
  const std::shared_ptr<const LocalMesh> old = snapshot;
  std::vector<LevelChange> changes(old->owned, LevelChange::keep);
  for (unsigned cell = 0; cell < old->owned; ++cell)
    if (split[cell] && old->cells[cell].level < deepest_level(old->dimension()))
      changes[cell] = LevelChange::split;
    else if (!merge.empty() && merge[cell] && old->cells[cell].level > 0)
      changes[cell] = LevelChange::merge;
  if (old->communicator.any(std::count(changes.begin(), changes.end(), LevelChange::keep) <
                            old->owned))
  {
    trees->adapt(changes);
    take_snapshot(old->coarse, old->communicator);
  }

  // Children and their parent take the same place on the curve.
  const unsigned family = corners_per_cell(old->dimension());
  std::vector<unsigned> origins;
  origins.reserve(snapshot->owned);
  for (unsigned cell = 0; cell < old->owned;)
  {
    const unsigned level = snapshot->cells[origins.size()].level;
    origins.insert(origins.end(), level > old->cells[cell].level ? family : 1, cell);
    cell += level < old->cells[cell].level ? family : 1;
  }
  return origins;
}

void Mesh::restore(const std::vector<std::uint8_t> &levels, const std::vector<std::size_t> &counts)
{
  if (snapshot->has_given_ranks)
    return;
  const Communicator ranks = snapshot->communicator;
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

  const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
  trees = make_forest(*snapshot->coarse, *lowest, ranks);
  for (unsigned depth = *lowest; depth < *highest; ++depth)
  {
    const std::vector<LevelChange> all =
        changes_at(depth, levels, corners_per_cell(snapshot->dimension()));
    const LevelChange *const own = all.data() + first_of(ranks.rank(), all.size());
    trees->adapt({own, own + share_evenly(all.size())});
  }
  if (counts.size() == static_cast<std::size_t>(ranks.size()))
    trees->assign(counts);
  else
    trees->partition(std::vector<unsigned>(share_evenly(levels.size()), 1));
  take_snapshot(snapshot->coarse, ranks);
}

std::vector<std::size_t> Mesh::cell_numbers(const LocalMesh &mesh)
{
  std::vector<std::size_t> numbers(mesh.owned);
  std::iota(numbers.begin(), numbers.end(), mesh.communicator.count_before(mesh.owned));
  for (unsigned i = 0; mesh.has_given_ranks && i < mesh.owned; ++i)
  {
    Cell cell = mesh.cells[i];
    numbers[i] = std::size_t{cell.tree} << (mesh.dimension() * cell.level);
    for (unsigned shift = 0; cell.level > 0; cell = cell.parent(), shift += mesh.dimension())
      numbers[i] += std::size_t{cell.child_number()} << shift;
  }
  return numbers;
}

void Mesh::rebalance(const std::vector<double> &costs, std::vector<std::vector<double>> &records)
{
  const Communicator communicator = snapshot->communicator;
  if (communicator.size() == 1)
    return;
  const double load = std::accumulate(costs.begin(), costs.end(), 0.);
  const double mean = communicator.sum(load) / communicator.size();
  if (!communicator.any(load > tolerated_imbalance * mean))
    return;

  trees->partition(integer_weights(costs, communicator));
  take_snapshot(snapshot->coarse, communicator);
  redistribute_records(records, snapshot->owned, communicator);
}

void Mesh::take_snapshot(std::shared_ptr<const CoarseMesh> coarse, const Communicator &communicator)
{
  snapshot = std::make_shared<const LocalMesh>(trees->local_mesh(std::move(coarse), communicator));
}
} // namespace residua
