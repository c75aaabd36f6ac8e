#pragma once

#include "base/communicator.h"

#include <residua/mesh.h>

namespace residua
{
/// Gives all ranks the description of rank 0.
void broadcast(MeshDescription &description, const Communicator &ranks);
} // namespace residua
