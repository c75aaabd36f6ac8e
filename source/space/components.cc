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

Vector join_components(const Space &space, const std::vector<const Vector *> &functions)
{
  const std::size_t m = space.components();
  Vector joined;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (const Vector *const function : functions)
    {
      const std::size_t rows = function->size() * m / space.size();
      joined.insert(joined.end(), function->data() + space.offset(cell) / m * rows,
                    function->data() + space.offset(cell + 1) / m * rows);
    }
  return joined;
}

Vector components_of(const Space &space, const Vector &joined, const unsigned first,
                     const unsigned count)
{
  const std::size_t m = space.components();
  Vector part;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const std::size_t rows = joined.size() * m / space.size();
    const std::size_t nodes = space.block_size(space.degree(cell)) / m;
    const double *const start = &joined[space.offset(cell) / m * rows + first * nodes];
    part.insert(part.end(), start, start + count * nodes);
  }
  return part;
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
