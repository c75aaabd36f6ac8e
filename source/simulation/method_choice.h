#pragma once

#include "time/time_settings.h"

#include <residua/discretization.h>

namespace residua
{
class Method;

/// Declares `Discretization/Method`, whose default is the time scheme's.
std::shared_ptr<const Discretization> select_discretization(Parameters &root,
                                                            const TimeSettings &time);

/// That of the time scheme, or else of the discretization, or else the core's own.
std::shared_ptr<const Method> select_method(Parameters &root, const Discretization &discretization,
                                            const TimeSettings &time);
} // namespace residua
