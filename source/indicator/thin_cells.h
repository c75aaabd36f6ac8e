#pragma once

#include "indicator/dual_norm.h"

namespace residua
{
/// Gives the weights the holds, walls and lines that diffusion across thin cells makes. They have
/// all else. All ranks must call it.
void weigh_thin_cells(const Operator &form, NormWeights &weights);
} // namespace residua
