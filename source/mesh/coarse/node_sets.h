#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <vector>

namespace residua
{
/// For each list of sorted node numbers, the index of the first list that equals it. A counting
/// sort by the least node leaves small groups to compare, so the time is linear.
template <std::size_t length>
std::vector<std::uint32_t> first_equal(const std::vector<std::array<std::uint32_t, length>> &sets,
                                       const std::size_t node_count)
{
  std::vector<std::uint32_t> group_start(node_count + 1);
  for (const auto &set : sets)
    ++group_start[set[0]];
  std::partial_sum(group_start.begin(), group_start.end(), group_start.begin());
  std::vector<std::uint32_t> order(sets.size());
  for (std::uint32_t i = 0; i < sets.size(); ++i)
    order[--group_start[sets[i][0]]] = i;
  for (std::size_t node = 0; node < node_count; ++node)
    std::sort(order.begin() + group_start[node], order.begin() + group_start[node + 1],
              [&](const std::uint32_t a, const std::uint32_t b)
              { return std::tie(sets[a], a) < std::tie(sets[b], b); });

  std::vector<std::uint32_t> first(sets.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    first[order[i]] =
        i > 0 && sets[order[i]] == sets[order[i - 1]] ? first[order[i - 1]] : order[i];
  return first;
}
} // namespace residua
