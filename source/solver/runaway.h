#pragma once

#include "operator/operator.h"

namespace residua
{
/// Finds out that a closed domain has no steady state, because it keeps gaining some amount, as a
/// stirred gas between adiabatic walls does energy.
class Runaway
{
public:
  Runaway(const Operator &form, double time, const Vector &first);

  /// Throws SharedFailure if so. All ranks must call it.
  void check(const Vector &u) const;

private:
  const Operator &form;
  double time;
  std::vector<double> first_means;
};
} // namespace residua
