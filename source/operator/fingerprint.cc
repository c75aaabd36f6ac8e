#include "operator/fingerprint.h"

#include <cstring>

namespace residua
{
void Fingerprint::add(const Pack *values, const std::size_t count)
{
  constexpr unsigned dropped_bits = 9;
  const std::size_t first = words.size();
  words.resize(first + count * Pack::width);
  for (std::size_t i = 0; i < count; ++i)
  {
    const Pack without_negative_zero = values[i] + 0.;
    std::memcpy(&words[first + i * Pack::width], &without_negative_zero, sizeof(Pack));
  }
#pragma omp simd
  for (std::size_t i = first; i < words.size(); ++i)
    words[i] = (words[i] + (1U << (dropped_bits - 1))) >> dropped_bits;
}

std::size_t Fingerprint::Hash::operator()(const Fingerprint &print) const
{
  std::uint64_t sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < print.words.size(); ++i)
    sum += (print.words[i] ^ print.words[i] >> 29U) * ((2 * i + 1) * 0x9e3779b97f4a7c15U);
  return sum;
}
} // namespace residua
