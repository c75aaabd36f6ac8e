#pragma once

#include "problem/problem.h"
#include "space/space.h"

namespace residua
{
/// The capacity C and what is stored, H, in the nodes of a Space.
class Storage
{
public:
  Storage(const Capacity &capacity, std::shared_ptr<const Space> space);

  /// u is read only if they depend on it.
  Vector capacities(const Vector &u) const;
  Vector stored(const Vector &u) const;

  /// Moves u until each node stores that much. A node that cannot is left not finite.
  void invert(const Vector &wanted, Vector &u) const;

  /// Throws SharedFailure unless the capacities are positive. All ranks must call it.
  void demand_positive(const Vector &u) const;

private:
  const Capacity &capacity;
  std::shared_ptr<const Space> space;
  Vector base;
  /// Of each term.
  std::vector<Vector> factors;
};

/// Of the entries of each owned cell, as [cell][component].
std::vector<double> nodal_means(const Space &space, const Vector &entries);
} // namespace residua
