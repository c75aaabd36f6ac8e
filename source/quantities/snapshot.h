#pragma once

#include "operator/operator.h"

namespace residua
{
/// The solution at one moment.
struct Snapshot
{
  const Operator &form;
  const Vector &u;
  double time = 0.;
  /// dH/dt, where the trial space fixes values and a flux is wanted; else empty.
  Vector storing = {};
};

struct Measured
{
  double value = 0.;
  /// Of an extreme.
  std::optional<Coordinates> place = {};
};
} // namespace residua
