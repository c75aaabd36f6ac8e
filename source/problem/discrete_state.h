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
} // namespace residua
