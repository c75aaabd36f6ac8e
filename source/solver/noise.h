#pragma once

#include "space/space.h"

#include <cstdint>

namespace residua
{
/// Entries in [-1,1) that look random, and are the same on any number of ranks.
template <typename Number>
BasicVector<Number> noise(const Communicator &ranks, const std::size_t size)
{
  const std::uint64_t first = ranks.count_before(size);
  BasicVector<Number> values(size);
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    std::uint64_t bits = (first + i + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 32U) * 0xd6e8feb86659fd93U;
    values[i] = static_cast<Number>(static_cast<double>(bits >> 40U) / (1U << 23U) - 1.);
  }
  return values;
}

template <typename Number>
BasicVector<Number> noise(const Space &space)
{
  return noise<Number>(space.ranks(), space.size());
}
} // namespace residua
