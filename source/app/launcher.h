#pragma once

#include "base/communicator.h"

// What mpirun, srun and their like tell a process through its environment.

namespace residua
{
/// Known without starting MPI.
bool is_first_process();

/// Throws InputError if this process was started as one of several, but MPI has left it alone. Each
/// would solve the whole case.
void check_launch(const Communicator &world);
} // namespace residua
