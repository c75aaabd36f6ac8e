#pragma once

#include "simulation/case.h"

namespace residua
{
/// Tries on the first mesh what the equation, the flux and the boundary types promise each other.
/// Withdraws a trait that only saves work if it is untrue, and throws InputError for other faults.
void check_contracts(Case &input, const LocalMesh &mesh);
} // namespace residua
