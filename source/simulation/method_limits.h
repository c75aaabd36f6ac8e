#pragma once

#include "simulation/case.h"

namespace residua
{
/// Records a fault for each choice that continuous elements, red-black splitting or weighted
/// residuals rule out.
void reject_what_the_method_cannot_do(Case &input);

/// The same for what shows only with the mesh. Throws InputError.
void check_method_on(const LocalMesh &mesh, Case &input);
} // namespace residua
