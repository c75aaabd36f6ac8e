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
  /// A limited copy of u, which serves away from the boundary; null for none.
  const Vector *shown = nullptr;
};

struct Measured
{
  double value = 0.;
  /// Of an extreme.
  std::optional<Coordinates> place = {};

  /// Of a goal, whose value is the corrected one.
  struct Correction
  {
    double uncorrected = 0.;
    double error = 0.;
  };
  std::optional<Correction> correction = {};
};
} // namespace residua
