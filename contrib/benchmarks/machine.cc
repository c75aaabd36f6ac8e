// Prints one core's memory bandwidth and peak arithmetic.

#include "base/timers.h"
#include "space/vector.h"

#include <residua/pack.h>

#include <cstdio>
#include <numeric>
#include <utility>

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

template <std::size_t... k>
[[gnu::noinline]] Pack chains(const std::array<Pack, sizeof...(k)> &starts, const Pack factor,
                              const std::size_t length, std::index_sequence<k...> /*all*/)
{
  return [&](auto... sums)
  {
    for (std::size_t i = 0; i < length; ++i)
      ((sums = factor.lanes * sums + factor.lanes), ...);
    return Pack((sums + ...));
  }(starts[k].lanes...);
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
  const double arithmetic =
      rate(2. * size * sums.size() * Pack::width,
           [&] { sums[0] = chains(sums, 0.5 * x[1], size, std::make_index_sequence<12>()); });
  std::printf("y += a x: %.0f GB/s. Multiply-adds in double: %.0f Gflop/s.\n", bandwidth,
              arithmetic);
  return all_lanes(sums[0] > 0.) ? 0 : 1;
}
