#pragma once

#include "simulation/run_case.h"

/// A steady problem with the goal `q`, drawn from a seed, in random units. Its value is known
/// without the program: from 1D integrals, from a series, or from the literature.
struct RandomGoal
{
  explicit RandomGoal(unsigned seed);

  Settings settings;
  double value = 0.;
};
