#pragma once

#include "mesh/forest/mesh.h"

namespace residua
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

/// Extends a list with one entry for each owned cell by the ghosts' entries.
template <typename Entry>
void append_ghosts(const LocalMesh &mesh, std::vector<Entry> &entries)
{
  entries.resize(mesh.cells.size());
  exchange(
      mesh, [](const std::size_t cell) { return cell; }, entries.data(),
      entries.data() + mesh.owned);
}
} // namespace residua
