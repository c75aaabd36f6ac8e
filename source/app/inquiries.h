#pragma once

#include "app/command_line.h"

namespace residua
{
/// The answer to an action that neither runs nor checks a case, and so needs no MPI.
std::string answer(const CommandLine &command);
} // namespace residua
