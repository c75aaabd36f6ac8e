#pragma once

#include "base/communicator.h"

#include <array>
#include <numeric>

namespace residua
{
/// Where each rank's entries start in a list, and at last the list's length.
inline std::vector<int> starts_of(const std::vector<int> &counts)
{
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

/// The MPI type of `count` entries that can be copied as bytes.
template <typename Entry>
class RecordType
{
public:
  explicit RecordType(const std::size_t count = 1)
  {
    MPI_Type_contiguous(static_cast<int>(count * sizeof(Entry)), MPI_BYTE, &handle);
    MPI_Type_commit(&handle);
  }
  RecordType(const RecordType &) = delete;
  RecordType &operator=(const RecordType &) = delete;
  ~RecordType() { MPI_Type_free(&handle); }

  MPI_Datatype handle = MPI_DATATYPE_NULL;
};

/// The lists of all ranks, one after the other.
template <typename Entry>
std::vector<Entry> gather_all(const Communicator &ranks, const std::vector<Entry> &own)
{
  const auto count = static_cast<int>(own.size());
  std::vector<int> counts(ranks.size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, ranks.handle());
  const std::vector<int> starts = starts_of(counts);
  std::vector<Entry> all(starts.back());
  const RecordType<Entry> type;
  MPI_Allgatherv(own.data(), count, type.handle, all.data(), counts.data(), starts.data(),
                 type.handle, ranks.handle());
  return all;
}

/// The same on rank 0, and nothing on the others.
template <typename Entry>
std::vector<Entry> gather_on_first(const Communicator &ranks, const std::vector<Entry> &own)
{
  const std::vector<int> counts = gather_all(ranks, std::vector{static_cast<int>(own.size())});
  const std::vector<int> starts = starts_of(counts);
  std::vector<Entry> all(ranks.rank() == 0 ? starts.back() : 0);
  const RecordType<Entry> type;
  MPI_Gatherv(own.data(), counts[ranks.rank()], type.handle, all.data(), counts.data(),
              starts.data(), type.handle, 0, ranks.handle());
  return all;
}

/// How many records each rank sends to each other. Lists are sorted by the other rank.
class Route
{
public:
  Route(const Communicator &ranks_, std::vector<int> sent)
    : ranks(ranks_)
    , counts{std::move(sent), std::vector<int>(ranks.size())}
  {
    MPI_Alltoall(counts[0].data(), 1, MPI_INT, counts[1].data(), 1, MPI_INT, ranks.handle());
  }

  /// A record has `width` entries.
  template <typename Entry>
  std::vector<Entry> send(const Entry *records, const std::size_t width = 1) const
  {
    return carry(records, width, 0);
  }

  /// The other way: one record for each that was received.
  template <typename Entry>
  std::vector<Entry> reply(const Entry *records, const std::size_t width = 1) const
  {
    return carry(records, width, 1);
  }

private:
  template <typename Entry>
  std::vector<Entry> carry(const Entry *records, const std::size_t width, const int from) const
  {
    const std::vector<int> starts = starts_of(counts[1 - from]);
    std::vector<Entry> received(width * starts.back());
    const RecordType<Entry> type(width);
    MPI_Alltoallv(records, counts[from].data(), starts_of(counts[from]).data(), type.handle,
                  received.data(), counts[1 - from].data(), starts.data(), type.handle,
                  ranks.handle());
    return received;
  }

  Communicator ranks;
  /// Sent and received.
  std::array<std::vector<int>, 2> counts;
};

/// Sends each entry to the rank that is its target. Those that arrive are in the order of their
/// senders, and of each sender's list.
template <typename Entry>
std::vector<Entry> deliver(const Communicator &ranks, const std::vector<Entry> &entries,
                           const std::vector<int> &targets)
{
  std::vector<int> counts(ranks.size());
  for (const int target : targets)
    ++counts[target];
  std::vector<int> next = starts_of(counts);
  std::vector<Entry> sorted(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i)
    sorted[next[targets[i]]++] = entries[i];
  return Route(ranks, std::move(counts)).send(sorted.data());
}
} // namespace residua
