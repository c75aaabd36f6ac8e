#pragma once

#include "run_case.h"

/// A problem with a manufactured solution, drawn from a seed: a peak, a front, a layer, a corner or
/// a wave, in random units.
struct RandomProblem
{
  explicit RandomProblem(unsigned seed);

  Settings settings;
  /// In the units of the case; 0 if the tolerance is relative.
  double tolerance = 0.;
  double relative_tolerance = 0.;
};
