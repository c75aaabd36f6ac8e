#include "space/space.h"

#include <algorithm>
#include <limits>

namespace residua
{
namespace
{
/// Cell c has the entries from offset(c) to offset(c + 1), of which `ghosts` holds the later part.
template <typename Entry, typename Offset>
void exchange(const LocalMesh &mesh, const Offset &offset, const Entry *owned, Entry *ghosts)
{
  const auto bytes = [](const std::size_t count)
  { return static_cast<int>(count * sizeof(Entry)); };
  constexpr int tag = 7;
  std::vector<MPI_Request> requests;
  std::vector<std::vector<Entry>> messages;
  for (const NeighborRank &neighbor : mesh.neighbors)
  {
    const std::size_t first = offset(neighbor.first_ghost);
    MPI_Irecv(ghosts + (first - offset(mesh.owned)),
              bytes(offset(neighbor.first_ghost + neighbor.ghosts) - first), MPI_BYTE,
              neighbor.rank, tag, mesh.communicator.handle(), &requests.emplace_back());

    std::vector<Entry> &message = messages.emplace_back();
    std::size_t length = 0;
    for (const unsigned cell : neighbor.sent)
      length += offset(cell + 1) - offset(cell);
    message.reserve(length);
    for (const unsigned cell : neighbor.sent)
      message.insert(message.end(), owned + offset(cell), owned + offset(cell + 1));
    MPI_Isend(message.data(), bytes(length), MPI_BYTE, neighbor.rank, tag,
              mesh.communicator.handle(), &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}
} // namespace

template <typename Entry>
void append_ghosts(const LocalMesh &mesh, std::vector<Entry> &entries)
{
  entries.resize(mesh.cells.size());
  exchange(
      mesh, [](const std::size_t cell) { return cell; }, entries.data(),
      entries.data() + mesh.owned);
}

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

template void append_ghosts(const LocalMesh &, std::vector<double> &);
template void Space::fetch_ghosts(const BasicVector<double> &, BasicVector<double> &) const;
template void Space::fetch_ghosts(const BasicVector<float> &, BasicVector<float> &) const;
} // namespace residua
