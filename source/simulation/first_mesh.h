#pragma once

#include "simulation/case.h"

namespace residua
{
/// The mesh after `Mesh/Refinements`, graded as `Min level` and the strategy ask, and then split
/// everywhere for the further refinements of a study. Throws InputError.
std::unique_ptr<Mesh> first_mesh(const Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const Resolution &resolution, const Communicator &ranks);

/// Whether any cell is finer than that level. All ranks must call it.
bool is_graded(const LocalMesh &mesh, unsigned level);
} // namespace residua
