#pragma once

#include "mesh/forest.h"
#include "mesh/mesh.h"

#include <memory>

namespace residua
{
/// Finds the faces, the ghosts and the lists of cells to exchange, without communication.
LocalMesh build_local_mesh(const KnownTrees &trees, std::shared_ptr<const CoarseMesh> coarse,
                           const Communicator &communicator);
} // namespace residua
