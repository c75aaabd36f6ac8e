#pragma once

#include "indicator/dual_norm.h"

namespace residua
{
/// Adds to the weights' anisotropies what diffusion does across thin cells. Their shares, and the
/// rest of the weights, are known. `widths` are the owned cells', in each reference direction. All
/// ranks must call it.
void weigh_thin_cells(const Operator &form, const std::vector<Coordinates> &widths,
                      NormWeights &weights);
} // namespace residua
