#pragma once

#include "adaptation/adaptation.h"
#include "adaptation/state.h"

namespace residua
{
/// Splits once each cell that is below its least level, and projects the state. Returns whether
/// there was any. `form` is that of the present mesh, if there is one yet. All ranks must call it.
/// Throws LimitReached.
bool split_too_coarse_cells(const Adaptation &adaptation, const Operator *form, double time,
                            Mesh &mesh, State &state);

/// Splits cells of a mesh that has no state yet, and shares them evenly between the ranks.
void split_cells(Mesh &mesh, const std::vector<CellChange> &splits);
} // namespace residua
