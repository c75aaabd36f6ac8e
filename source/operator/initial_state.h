#pragma once

#include "operator/sampler.h"

namespace residua
{
/// An initial condition as a function of the form's trial space, with the errors of its projection.
/// All ranks must call it. Throws SharedFailure if it is not finite.
Projection initial_state(const Operator &form, const Formula &formula);
} // namespace residua
