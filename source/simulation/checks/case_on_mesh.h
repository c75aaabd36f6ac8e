#pragma once

#include "simulation/case.h"

namespace residua
{
/// Throws InputError if a formula names a material that the mesh lacks.
void check_materials(const ParameterFile &file, const CoarseMesh &mesh);

/// Gives the problem its scales from the first state. Throws InputError for the faults of a case
/// that only its mesh shows.
void fit_case_to(const State &state, Case &input);
} // namespace residua
