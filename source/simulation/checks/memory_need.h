#pragma once

#include "simulation/case.h"

namespace residua
{
/// Throws InputError on all ranks if the case surely needs more memory than they have, on a mesh of
/// that many coarse cells. If the first mesh is graded, `graded_cells` counts its cells.
void check_memory(const Case &input, std::size_t coarse_cells, const Communicator &ranks,
                  std::optional<std::size_t> graded_cells = std::nullopt);
} // namespace residua
