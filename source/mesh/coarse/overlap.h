#pragma once

#include "mesh/coarse/skin.h"

namespace residua
{
/// Throws InputError, naming two cells, if they cover the same place by more than the faces near it
/// may protrude.
void refuse_overlap(const CoarseMesh &mesh, const Skin &skin, const Location &origin);
} // namespace residua
