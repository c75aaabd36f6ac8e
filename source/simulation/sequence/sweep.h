#pragma once

#include "simulation/request.h"

namespace residua
{
/// Checks the case for each of `Study/Values`, and then solves one after the other, each in a
/// folder of its own. `text` is that of the request's file. All ranks must call it. Throws
/// InputError before any is solved, and SharedFailure after the last if one has failed.
ExitStatus run_sweep(const Request &request, const std::string &text, const Communicator &world,
                     Timers &timers);
} // namespace residua
