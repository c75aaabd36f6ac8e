#pragma once

#include "space/space.h"

namespace residua
{
/// Calls visit(component, its first entry, the end of its entries) for each owned cell.
template <typename Entry, typename Visit>
void for_each_component(const Space &space, Entry *entries, const Visit &visit)
{
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const unsigned nodes = power(space.degree(cell) + 1, space.dimension());
    for (unsigned c = 0; c < space.components(); ++c, entries += nodes)
      visit(c, entries, entries + nodes);
  }
}

/// Of the entries of one function, over all ranks.
std::vector<double> component_sums(const Space &space, const double *entries);

/// Functions on one mesh as a single one, which has the components of each in turn. All have the
/// degrees of `space`, and any number of components.
Vector join_components(const Space &space, const std::vector<const Vector *> &functions);

/// `count` components of such a function, from `first` on.
Vector components_of(const Space &space, const Vector &joined, unsigned first, unsigned count);

/// Adds a constant to each component.
void add_constants(const Space &space, const double *constants, double *entries);
} // namespace residua
