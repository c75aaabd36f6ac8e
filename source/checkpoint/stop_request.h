#pragma once

#include <string>

namespace residua
{
/// Asks this process's run to write a checkpoint and stop. A signal handler may call it, with a
/// `cause` that is a literal.
void request_stop(const char *cause);

/// Empty if there is none.
std::string cause_of_stop_request();
} // namespace residua
