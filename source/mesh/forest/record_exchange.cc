#include "mesh/forest/record_exchange.h"

#include "base/shared_failure.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// The exclusive prefix sums, and the total at the end.
template <typename Integer>
std::vector<Integer> starts_of(const std::vector<Integer> &counts)
{
  std::vector<Integer> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

std::vector<std::uint64_t> range_starts(const std::uint64_t own_count,
                                        const Communicator &communicator)
{
  std::vector<std::uint64_t> counts(communicator.size());
  MPI_Allgather(&own_count, 1, MPI_UINT64_T, counts.data(), 1, MPI_UINT64_T, communicator.handle());
  return starts_of(counts);
}

/// Sends each rank its part of `outgoing`, and returns the parts received, in rank order.
std::vector<double> exchange(const std::vector<double> &outgoing,
                             const std::vector<std::uint64_t> &sizes,
                             const Communicator &communicator)
{
  std::vector<std::uint64_t> incoming_sizes(sizes.size());
  MPI_Alltoall(sizes.data(), 1, MPI_UINT64_T, incoming_sizes.data(), 1, MPI_UINT64_T,
               communicator.handle());
  const std::size_t incoming_size = starts_of(incoming_sizes).back();
  if (communicator.any(std::max(outgoing.size(), incoming_size) > std::numeric_limits<int>::max()))
    throw SharedFailure("A rank has too much data to move in one message. Use more ranks.");

  const std::vector<int> sent(sizes.begin(), sizes.end());
  const std::vector<int> received(incoming_sizes.begin(), incoming_sizes.end());
  std::vector<double> incoming(incoming_size);
  MPI_Alltoallv(outgoing.data(), sent.data(), starts_of(sent).data(), MPI_DOUBLE, incoming.data(),
                received.data(), starts_of(received).data(), MPI_DOUBLE, communicator.handle());
  return incoming;
}
} // namespace

void redistribute_records(std::vector<std::vector<double>> &records, const std::size_t new_count,
                          const Communicator &communicator)
{
  const int rank = communicator.rank();
  const std::uint64_t old_start = communicator.count_before(records.size());
  const std::vector<std::uint64_t> new_starts = range_starts(new_count, communicator);

  // A record travels as its place in the list, its length and its numbers.
  std::vector<std::vector<double>> result(new_count);
  std::vector<double> outgoing;
  std::vector<std::uint64_t> sizes(communicator.size());
  int target = 0;
  std::uint64_t place = old_start;
  for (std::vector<double> &record : records)
  {
    while (place >= new_starts[target + 1])
      ++target;
    const std::uint64_t index = place++ - new_starts[target];
    if (target == rank)
      result[index] = std::move(record);
    else
    {
      outgoing.push_back(static_cast<double>(index));
      outgoing.push_back(static_cast<double>(record.size()));
      outgoing.insert(outgoing.end(), record.begin(), record.end());
      sizes[target] += 2 + record.size();
    }
  }

  const std::vector<double> incoming = exchange(outgoing, sizes, communicator);
  for (auto next = incoming.begin(); next != incoming.end();)
  {
    const auto index = static_cast<std::size_t>(*next++);
    const auto length = static_cast<std::ptrdiff_t>(*next++);
    result[index].assign(next, next + length);
    next += length;
  }
  records = std::move(result);
}
} // namespace residua
