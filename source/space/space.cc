#include "space/space.h"

#include "space/ghost_exchange.h"

#include <algorithm>
#include <limits>

namespace residua
{
Space::Space(std::shared_ptr<const LocalMesh> mesh, std::vector<int> owned_degrees,
             const unsigned components)
  : local_mesh(std::move(mesh))
  , dim(local_mesh->dimension())
  , m(components)
  , degrees(std::move(owned_degrees))
  , offsets(1, 0)
{
  append_ghosts(*local_mesh, degrees);
  offsets.reserve(degrees.size() + 1);
  for (const int p : degrees)
    offsets.push_back(offsets.back() + block_size(p));
  total = ranks().count(size());
  wide = make_wide_batches(*local_mesh, degrees);
  narrow = halve(wide);
}

std::array<int, 2> Space::degree_range() const
{
  int lowest = std::numeric_limits<int>::max();
  int highest = 0;
  for (const CellBatch &batch : wide.cells)
  {
    lowest = std::min(lowest, batch.degree);
    highest = std::max(highest, batch.degree);
  }
  return {static_cast<int>(ranks().min(lowest)), static_cast<int>(ranks().max(highest))};
}

std::vector<std::size_t> Space::global_offsets() const
{
  const std::size_t first = ranks().count_before(size());
  std::vector<std::size_t> result(mesh().owned);
  for (unsigned cell = 0; cell < result.size(); ++cell)
    result[cell] = first + offsets[cell];
  append_ghosts(mesh(), result);
  return result;
}

template <typename Number>
void Space::fetch_ghosts(const BasicVector<Number> &owned, BasicVector<Number> &ghosts) const
{
  ghosts.resize(offsets.back() - size());
  exchange(
      mesh(), [&](const unsigned cell) { return offsets[cell]; }, owned.data(), ghosts.data());
}

template void Space::fetch_ghosts(const BasicVector<double> &, BasicVector<double> &) const;
template void Space::fetch_ghosts(const BasicVector<float> &, BasicVector<float> &) const;
} // namespace residua
