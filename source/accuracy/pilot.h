#pragma once

#include "accuracy/error_norm.h"
#include "solver/newton.h"
#include "time/data_schedule.h"

namespace residua
{
/// A guess of the solution's norms over the whole run, which a relative tolerance needs from the
/// first step on. It errs on the small side. All ranks must call it.
SolutionSize guess_size(Operator &form, Vector u, const Newton &newton, ErrorNorm &norm,
                        DataSchedule &schedule);

/// The same for the variation, from the initial state alone.
double least_variation(const Problem &problem, const ErrorNorm::Spread &initial);
} // namespace residua
