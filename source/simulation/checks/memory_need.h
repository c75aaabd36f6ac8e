#pragma once

#include "simulation/case.h"

namespace residua
{
struct GradedMesh
{
  std::size_t cells;
  /// Of the key that has asked for the grading.
  Location location;
};

/// Throws InputError on all ranks if the case surely needs more memory than they have, on a mesh of
/// that many coarse cells. `graded` is the first mesh, if its levels differ.
void check_memory(const Case &input, std::size_t coarse_cells, const Communicator &ranks,
                  const std::optional<GradedMesh> &graded = std::nullopt);
} // namespace residua
