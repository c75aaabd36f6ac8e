#pragma once

#include "simulation/case.h"

namespace residua
{
/// Throws InputError on all ranks if the case surely needs more memory than they have, on a mesh of
/// that many coarse cells.
void check_memory(const Case &input, std::size_t coarse_cells, const Communicator &ranks);
} // namespace residua
