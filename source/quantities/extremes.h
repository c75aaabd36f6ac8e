#pragma once

#include "quantities/boundary_flux.h"

namespace residua
{
/// A quantity's least or greatest value over all ranks, between the quadrature points too. One that
/// uses the flux is known only in those.
Measured find_extreme(const QuantitySection &quantity, const Snapshot &solution,
                      BoundaryFlux &flux);
} // namespace residua
