#pragma once

#include "quantities/boundary_flux.h"

namespace residua
{
struct Integral
{
  double value = 0.;
  /// The volume or the area that it is over.
  double measure = 0.;
};

/// Over all ranks.
Integral integrate(const QuantitySection &quantity, const Snapshot &solution, BoundaryFlux &flux);
} // namespace residua
