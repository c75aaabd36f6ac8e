#pragma once

#include <residua/method.h>

namespace residua
{
/// Solves over the basis, and writes the result.
void run_weighted_residuals(const Run &run, const GlobalBasis &basis);
} // namespace residua
