#pragma once

#include "simulation/case.h"

namespace residua
{
/// Refuses a point source that is never in the mesh. Where one enters or leaves, the data get a
/// jump in time, so that a step ends there.
void follow_point_sources(Case &input, const CoarseMesh &mesh);
} // namespace residua
