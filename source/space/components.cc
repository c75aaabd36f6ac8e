#include "space/components.h"

#include <numeric>

namespace residua
{
std::vector<double> component_sums(const Space &space, const double *entries)
{
  std::vector<double> sums(space.components());
  for_each_component(space, entries,
                     [&](const unsigned c, const double *first, const double *end)
                     { sums[c] += std::accumulate(first, end, 0.); });
  space.ranks().sum(sums);
  return sums;
}

void add_constants(const Space &space, const double *constants, double *entries)
{
  for_each_component(space, entries,
                     [&](const unsigned c, double *first, const double *end)
                     {
                       for (; first != end; ++first)
                         *first += constants[c];
                     });
}
} // namespace residua
