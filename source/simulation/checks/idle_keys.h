#pragma once

#include "simulation/case.h"

namespace residua
{
/// Lets a case be switched to another method, scheme or strategy by one line: a key of a plugin
/// that is not selected gets a warning in place of an error. Call it once all keys are read.
void set_aside_keys_of_other_plugins(Parameters root);

/// Warns of keys that other settings make pointless.
void warn_of_idle_keys(Case &input);
} // namespace residua
