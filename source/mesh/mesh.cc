#include "mesh/mesh.h"

#include "mesh/forest.h"
#include "mesh/local_mesh_builder.h"
#include "mesh/record_exchange.h"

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
  trees = coarse->has_simplices()    ? make_simplex_forest(*coarse, refinements, communicator)
          : coarse->dimension() == 1 ? make_interval_forest(*coarse, refinements)
                                     : make_p4est_forest(*coarse, refinements, communicator);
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
  snapshot =
      std::make_shared<const LocalMesh>(build_local_mesh(leaves, std::move(coarse), communicator));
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
