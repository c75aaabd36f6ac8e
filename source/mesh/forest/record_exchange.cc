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

std::vector<std::vector<double>> deliver_records(std::vector<std::vector<double>> records,
                                                 const std::vector<int> &targets,
                                                 const Communicator &communicator)
{
  // A record travels as its sender, its length and its numbers.
  const int rank = communicator.rank();
  std::vector<std::vector<double>> kept;
  std::vector<double> outgoing;
  std::vector<std::uint64_t> sizes(communicator.size());
  for (std::size_t i = 0; i < records.size(); ++i)
    if (targets[i] == rank)
      kept.push_back(std::move(records[i]));
    else
    {
      outgoing.insert(outgoing.end(), {1. * rank, static_cast<double>(records[i].size())});
      outgoing.insert(outgoing.end(), records[i].begin(), records[i].end());
      sizes[targets[i]] += 2 + records[i].size();
    }

  records.clear();
  std::ptrdiff_t earlier = 0;
  const std::vector<double> incoming = exchange(outgoing, sizes, communicator);
  for (auto next = incoming.begin(); next != incoming.end();)
  {
    earlier += *next++ < rank ? 1 : 0;
    const auto length = static_cast<std::ptrdiff_t>(*next++);
    records.emplace_back(next, next + length);
    next += length;
  }
  records.insert(records.begin() + earlier, std::make_move_iterator(kept.begin()),
                 std::make_move_iterator(kept.end()));
  return records;
}

void redistribute_records(std::vector<std::vector<double>> &records, const std::size_t new_count,
                          const Communicator &communicator)
{
  const std::vector<std::uint64_t> new_starts = range_starts(new_count, communicator);
  std::uint64_t place = communicator.count_before(records.size());
  std::vector<int> targets(records.size());
  for (int &target : targets)
    target = static_cast<int>(std::upper_bound(new_starts.begin(), new_starts.end(), place++) -
                              new_starts.begin() - 1);
  records = deliver_records(std::move(records), targets, communicator);
}
} // namespace residua
