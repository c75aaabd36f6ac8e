#include "mesh/forest/mesh.h"

#include "mesh/forest/box_forest.h"
#include "mesh/forest/isotropic_forest.h"
#include "mesh/forest/local_mesh_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// The corners of a rank's cells are numbered with 32 bits.
constexpr double most_cells_a_rank = 4e8;

void check_size(const CoarseMesh &coarse, const unsigned refinements,
                const Communicator &communicator)
{
  const double cells = static_cast<double>(coarse.size()) *
                       std::exp2(static_cast<double>(refinements) * coarse.dimension());
  if (refinements > deepest_level(coarse.dimension(), Splits::isotropic) ||
      cells > most_cells_a_rank * communicator.size())
    throw InputError(fmt::format("{} refinements would make {:.3g} cells, which is more than the "
                                 "mesh can hold. Lower Mesh/Refinements.",
                                 refinements, cells));
}

} // namespace

unsigned deepest_level(const int dimension, const Splits splits)
{
  // A position and a Gauss point must fit the digits of a double.
  if (splits == Splits::directional)
    return dimension == 3 ? 36 : 46;
  // The limits of p4est; 1D follows 2D.
  return dimension == 3 ? 18 : 29;
}

std::size_t added_cells(const std::vector<CellChange> &changes)
{
  std::size_t count = 0;
  for (const CellChange &change : changes)
    count += parts_of(change.split) - 1;
  return count;
}

std::vector<unsigned> family_of(const LocalMesh &mesh, const unsigned cell, const Directions merged)
{
  if (merged == 0)
    return {cell};
  const Cell &own = mesh.cells[cell];
  const Cell parent = own.parent(merged);
  const unsigned reach = corners_per_cell(mesh.dimension()) - 1;
  std::vector<unsigned> family;
  for (unsigned other = cell - std::min(cell, reach); other <= cell + reach && other < mesh.owned;
       ++other)
    if (mesh.cells[other].levels == own.levels && mesh.cells[other].parent(merged) == parent)
      family.push_back(other);
  if (family.size() < parts_of(merged))
    family.clear();
  return family;
}

Mesh::Mesh(std::shared_ptr<const CoarseMesh> coarse, const unsigned refinements,
           const Communicator communicator)
{
  check_size(*coarse, refinements, communicator);
  if (coarse->dimension() == 1 && communicator.size() > 1)
    throw InputError("A 1D mesh cannot be shared between ranks. Run it on one rank.");
  std::unique_ptr<IsotropicForest> uniform = make_forest(*coarse, refinements, communicator);
  take_snapshot(uniform->local_mesh(std::move(coarse), communicator));
  trees = std::move(uniform);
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
  take_snapshot(std::move(mesh));
}

Mesh::~Mesh() = default;

void Mesh::allow_directional_splits()
{
  if (snapshot->splits == Splits::directional)
    return;
  std::vector<std::vector<double>> records(snapshot->owned);
  restore({snapshot->cells.begin(), snapshot->cells.begin() + snapshot->owned}, records);
  rebalance(std::vector<double>(records.size(), 1.), records);
}

std::vector<unsigned> Mesh::adapt(std::vector<CellChange> wishes)
{
  bool changes = false;
  for (unsigned cell = 0; cell < snapshot->owned; ++cell)
  {
    CellChange &wish = wishes[cell];
    wish.split &= snapshot->cells[cell].below(static_cast<int>(snapshot->deepest_level()),
                                              snapshot->dimension());
    wish.merge &= wish.split != 0 ? 0 : snapshot->cells[cell].finer_than({});
    changes = changes || wish.split != 0 || wish.merge != 0;
  }
  std::vector<unsigned> origins(snapshot->owned);
  std::iota(origins.begin(), origins.end(), 0U);
  if (snapshot->communicator.any(changes))
    take_snapshot(trees->adapt(*snapshot, wishes, origins));
  return origins;
}

void Mesh::restore(const std::vector<std::uint8_t> &levels, const std::vector<std::size_t> &counts)
{
  if (snapshot->has_given_ranks)
    return;
  std::unique_ptr<IsotropicForest> stored =
      make_forest(*snapshot->coarse, levels, counts, snapshot->communicator);
  take_snapshot(stored->local_mesh(snapshot->coarse, snapshot->communicator));
  trees = std::move(stored);
}

void Mesh::restore(const std::vector<Cell> &boxes, std::vector<std::vector<double>> &records)
{
  auto forest = std::make_unique<BoxForest>(*snapshot);
  take_snapshot(forest->mesh_of(boxes, records));
  trees = std::move(forest);
}

std::vector<std::size_t> Mesh::cell_numbers(const LocalMesh &mesh)
{
  std::vector<std::size_t> numbers(mesh.owned);
  std::iota(numbers.begin(), numbers.end(), mesh.communicator.count_before(mesh.owned));
  for (unsigned i = 0; mesh.has_given_ranks && i < mesh.owned; ++i)
  {
    Cell cell = mesh.cells[i];
    numbers[i] = std::size_t{cell.tree} << (mesh.dimension() * cell.level());
    for (unsigned shift = 0; cell.level() > 0; cell = cell.parent(), shift += mesh.dimension())
      numbers[i] += std::size_t{cell.child_number()} << shift;
  }
  return numbers;
}

void Mesh::rebalance(const std::vector<double> &costs, std::vector<std::vector<double>> &records)
{
  if (snapshot->communicator.size() > 1)
    if (std::optional<LocalMesh> moved = trees->rebalance(*snapshot, costs, records))
      take_snapshot(std::move(*moved));
}

void Mesh::take_snapshot(LocalMesh mesh)
{
  snapshot = std::make_shared<const LocalMesh>(std::move(mesh));
}
} // namespace residua
