// Prints one core's memory bandwidth and peak arithmetic.

#include "base/timers.h"
#include "space/vector.h"

#include <residua/pack.h>

#include <cstdio>
#include <numeric>

namespace
{
using namespace residua;

/// Thousands of millions a second, from the best of several calls.
template <typename Work>
double rate(const double amount, const Work &work)
{
  double best = 0.;
  for (int repeat = 0; repeat < 10; ++repeat)
  {
    const Timers clock;
    work();
    best = std::max(best, 1e-9 * amount / clock.total());
  }
  return best;
}
} // namespace

int main()
{
  constexpr std::size_t size = 100'000'000;
  const Vector x(size, 1.);
  Vector y(size, 1.);
  const double bandwidth = rate(24. * size, [&] { add_multiple(y.data(), 0.5, x.data(), size); });

  // Enough independent sums to hide the latency of two multiply-add units.
  std::array<Pack, 12> sums = {};
  std::iota(numbers(sums.data()), numbers(sums.data()) + sums.size() * Pack::width, y[0]);
  const double arithmetic = rate(2. * size * sums.size() * Pack::width,
                                 [&, factor = Pack(0.5 * x[1])]
                                 {
                                   auto own = sums;
                                   for (std::size_t i = 0; i < size; ++i)
#pragma GCC unroll 12
                                     for (Pack &sum : own)
                                       sum = factor * sum + factor;
                                   sums = own;
                                 });
  std::printf("y += a x: %.0f GB/s. Multiply-adds in double: %.0f Gflop/s.\n", bandwidth, arithmetic);
  return all_lanes(std::accumulate(sums.begin(), sums.end(), Pack(0.)) > 0.) ? 0 : 1;
}
