#include "mesh/forest/box_forest.h"

#include "base/collectives.h"
#include "mesh/forest/box_balance.h"
#include "mesh/forest/box_ghosts.h"
#include "mesh/forest/local_mesh_builder.h"
#include "mesh/forest/record_exchange.h"

namespace residua
{
struct BoxForest::Key
{
  std::uint32_t tree = 0;
  /// The parent's lower corner, as binary fractions.
  std::array<std::uint64_t, 3> corner = {};
  std::uint32_t levels = 0;
  unsigned child = 0;

  /// On Morton's curve, the coordinate decides whose first differing bit is the highest.
  bool is_in_earlier_block(const Key &other) const
  {
    if (tree != other.tree)
      return tree < other.tree;
    unsigned deciding = 2;
    std::uint64_t highest = corner[2] ^ other.corner[2];
    for (const unsigned d : {1, 0})
      if (const std::uint64_t bits = corner[d] ^ other.corner[d];
          highest < bits && highest < (highest ^ bits))
      {
        deciding = d;
        highest = bits;
      }
    return highest != 0 ? corner[deciding] < other.corner[deciding] : levels < other.levels;
  }

  bool operator<(const Key &other) const
  {
    return is_in_earlier_block(other) || (child < other.child && !other.is_in_earlier_block(*this));
  }
};

namespace
{
template <typename Entry>
std::vector<unsigned> rising_order(const std::vector<Entry> &entries)
{
  std::vector<unsigned> order(entries.size());
  std::iota(order.begin(), order.end(), 0U);
  std::stable_sort(order.begin(), order.end(),
                   [&](const unsigned a, const unsigned b) { return entries[a] < entries[b]; });
  return order;
}

template <typename Entry>
std::vector<Entry> in_order(std::vector<Entry> entries, const std::vector<unsigned> &order)
{
  std::vector<Entry> result;
  result.reserve(order.size());
  for (const unsigned i : order)
    result.push_back(std::move(entries[i]));
  return result;
}
} // namespace

BoxForest::BoxForest(const LocalMesh &first)
  : coarse(first.coarse)
  , ranks(first.communicator)
  , places(coarse->size())
{
  std::vector<std::uint32_t> trees;
  for (unsigned cell = 0; cell < first.owned; ++cell)
    if (trees.empty() || trees.back() != first.cells[cell].tree)
      trees.push_back(first.cells[cell].tree);
  std::uint32_t place = 0;
  for (const std::uint32_t tree : gather_all(ranks, trees))
    places[tree] = place++;
}

BoxForest::Key BoxForest::key_of(const Cell &box) const
{
  Key key = {places[box.tree], {}, 0, box.child_number()};
  for (unsigned d = 0; d < 3; ++d)
  {
    key.corner[d] = (box.position[d] - box.position[d] % 2) << (63 - box.levels[d]);
    key.levels = key.levels << 8U | box.levels[d];
  }
  return key;
}

std::vector<unsigned> BoxForest::order_of(const std::vector<Cell> &boxes) const
{
  std::vector<Key> keys;
  keys.reserve(boxes.size());
  for (const Cell &box : boxes)
    keys.push_back(key_of(box));
  return rising_order(keys);
}

LocalMesh BoxForest::mesh_of(const std::vector<Cell> &boxes,
                             std::vector<std::vector<double>> &records) const
{
  const std::vector<unsigned> order = order_of(boxes);
  records = in_order(std::move(records), order);
  return mesh_of(boxes, order);
}

LocalMesh BoxForest::mesh_of(const std::vector<Cell> &boxes,
                             const std::vector<unsigned> &order) const
{
  std::vector<Leaf> leaves;
  leaves.reserve(boxes.size());
  for (const unsigned box : order)
    leaves.push_back({boxes[box], ranks.rank()});
  if (ranks.size() > 1)
  {
    std::vector<Leaf> ghosts = ghosts_of_boxes(*coarse, leaves, ranks);
    std::sort(ghosts.begin(), ghosts.end(),
              [&](const Leaf &a, const Leaf &b)
              { return a.rank != b.rank ? a.rank < b.rank : key_of(a.cell) < key_of(b.cell); });
    const auto end = std::unique(ghosts.begin(), ghosts.end(),
                                 [](const Leaf &a, const Leaf &b) { return a.cell == b.cell; });
    const auto later = std::partition_point(
        ghosts.begin(), end, [&](const Leaf &ghost) { return ghost.rank < ranks.rank(); });
    leaves.insert(leaves.begin(), ghosts.begin(), later);
    leaves.insert(leaves.end(), later, end);
  }
  LocalMesh mesh = build_local_mesh(leaves, coarse, ranks);
  mesh.splits = Splits::directional;
  return mesh;
}

LocalMesh BoxForest::adapt(const LocalMesh &present, const std::vector<CellChange> &wishes,
                           std::vector<unsigned> &origins)
{
  const std::vector<Levels> levels = balanced_levels(present, wishes);
  std::vector<Cell> boxes;
  origins.clear();
  for (unsigned cell = 0; cell < present.owned; ++cell)
  {
    const Cell &own = present.cells[cell];
    const Cell next = {own.tree, levels[cell]};
    const Directions merged = own.finer_than(next);
    const Directions halved = next.finer_than(own);
    for (unsigned number = 0; number <= halved && (own.child_number() & merged) == 0; ++number)
      if ((number & ~halved) == 0)
      {
        boxes.push_back(own.parent(merged).part(number, halved));
        origins.push_back(cell);
      }
  }
  const std::vector<unsigned> order = order_of(boxes);
  origins = in_order(std::move(origins), order);
  return mesh_of(boxes, order);
}

/// The ranks' first blocks cut the curve into ranges, and each cell's key and cost go to the rank
/// of its range. That rank cuts anew if the costs are uneven.
std::vector<int> BoxForest::owners_of(const LocalMesh &mesh, const std::vector<double> &costs) const
{
  std::vector<Key> keys;
  keys.reserve(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    keys.push_back(key_of(mesh.cells[cell]));
  std::vector<Key> firsts =
      gather_all(ranks, std::vector(keys.begin(), keys.begin() + (keys.empty() ? 0 : 1)));
  std::sort(firsts.begin(), firsts.end());
  std::vector<int> counts(ranks.size());
  std::size_t range = 0;
  for (const Key &key : keys)
  {
    while (range + 1 < firsts.size() && !key.is_in_earlier_block(firsts[range + 1]))
      ++range;
    ++counts[range];
  }
  const Route route(ranks, std::move(counts));
  const std::vector<Key> held = route.send(keys.data());
  const std::vector<double> loads = route.send(costs.data());

  std::vector<int> owners(held.size(), ranks.rank());
  if (const double load = std::accumulate(loads.begin(), loads.end(), 0.); is_uneven(load, ranks))
  {
    const std::vector<double> all = gather_all(ranks, std::vector{load});
    const double share = std::accumulate(all.begin(), all.end(), 0.) / ranks.size();
    double before = std::accumulate(all.begin(), all.begin() + ranks.rank(), 0.);
    const Key *block = nullptr;
    int owner = 0;
    for (const unsigned i : rising_order(held))
    {
      if (block == nullptr || block->is_in_earlier_block(held[i]))
        owner = std::min(static_cast<int>((before + 0.5 * loads[i]) / share), ranks.size() - 1);
      block = &held[i];
      owners[i] = owner;
      before += loads[i];
    }
  }
  return route.reply(owners.data());
}

std::optional<LocalMesh> BoxForest::rebalance(const LocalMesh &present,
                                              const std::vector<double> &costs,
                                              std::vector<std::vector<double>> &records)
{
  const std::vector<int> owners = owners_of(present, costs);
  if (!ranks.any(std::count(owners.begin(), owners.end(), ranks.rank()) < present.owned))
    return std::nullopt;
  const std::vector<Cell> boxes = deliver(
      ranks, std::vector(present.cells.begin(), present.cells.begin() + present.owned), owners);
  records = deliver_records(std::move(records), owners, ranks);
  return mesh_of(boxes, records);
}
} // namespace residua
