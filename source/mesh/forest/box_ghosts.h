#pragma once

#include "mesh/forest/forest.h"

namespace residua
{
/// The other ranks' boxes that share a face with this rank's, however they are distributed. Some
/// may be listed several times. All ranks must call it.
std::vector<Leaf> ghosts_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &owned,
                                  const Communicator &ranks);
} // namespace residua
