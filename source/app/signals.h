#pragma once

namespace residua
{
/// From now on SIGTERM, SIGINT and SIGUSR1 only ask the run to stop; a later second SIGINT ends the
/// process. A file that outgrows its limit gives an error in place of a signal.
void catch_signals();
} // namespace residua
