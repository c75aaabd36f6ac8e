#pragma once

#include "goals/enriched_solution.h"

namespace residua
{
/// Under convection, the adjoint of a point is a thread that runs upstream, as wide as diffusion
/// makes it. Cells that are wider smear it, and may so average away what it meets. So the greatest
/// local errors within the smeared thread count in full, and rough data count many times.
///
/// Returns each owned cell's part of that. `residual` is a functional on the form's Space.
/// `of_rough_data` is what those would add in each cell if the smeared adjoint were right. All
/// ranks must call it.
std::vector<double> shares_along_thread(const Operator &form, const NormWeights &weights,
                                        const Vector &residual, const EnrichedSolution::Goal &goal,
                                        const std::vector<double> &of_rough_data);
} // namespace residua
