#pragma once

#include "mesh/forest/forest.h"
#include "mesh/forest/mesh.h"

#include <memory>

namespace residua
{
/// Finds the faces, the ghosts and the lists of cells to exchange, without communication. `leaves`
/// are sorted by rank, and hold at least the owned ones and those that touch them.
LocalMesh build_local_mesh(const std::vector<Leaf> &leaves,
                           std::shared_ptr<const CoarseMesh> coarse,
                           const Communicator &communicator);
} // namespace residua
