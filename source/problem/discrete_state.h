#pragma once

#include "problem/problem.h"
#include "space/space.h"

namespace residua
{
/// A function in a space, with the problem that it belongs to.
struct DiscreteState
{
  const Problem &problem;
  const Space &space;
  const Vector &u;
  double time;
};

/// A second base of the views that plugins get, by which the core finds what they show.
class StateView
{
public:
  virtual ~StateView() = default;
  virtual DiscreteState state() const = 0;
};

/// A second base for a plugin that cannot take boxes which are split in only some directions.
class IsotropicCellsOnly
{
public:
  virtual ~IsotropicCellsOnly() = default;
};

inline bool needs_isotropic_cells(const Plugin &plugin)
{
  return dynamic_cast<const IsotropicCellsOnly *>(&plugin) != nullptr;
}
} // namespace residua
