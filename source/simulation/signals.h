#pragma once

#include <string>

namespace residua
{
/// From now on SIGTERM, SIGINT and SIGUSR1 are only noted; a later second SIGINT ends the process.
/// A file that outgrows its limit gives an error in place of a signal.
void catch_signals();

/// The name of the one that has come, or nothing.
std::string caught_signal();
} // namespace residua
