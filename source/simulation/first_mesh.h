#pragma once

#include "simulation/case.h"

namespace residua
{
/// The case's coarse mesh. All ranks must call it. Throws InputError, as may `check_size`, which is
/// given the number of cells.
LoadedMesh load_mesh(const Case &input, bool cuts_at_jumps, const Communicator &ranks,
                     const std::function<void(std::size_t)> &check_size);

/// The mesh after `Mesh/Refinements`, graded as `Min level` and the strategy ask, and then split
/// everywhere for the further refinements of a study. Throws InputError.
std::unique_ptr<Mesh> first_mesh(const Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const Resolution &resolution, const Communicator &ranks);

/// Whether any cell is finer than that level. All ranks must call it.
bool is_graded(const LocalMesh &mesh, unsigned level);

/// Why the cells of that case split in all directions, whatever `Splits` says; else empty.
std::string obstacle_to_directional_splits(const Case &input, const CoarseMesh &coarse);

/// Lets a mesh that has no state yet split directionally, if the case wants that and can have it.
void choose_splits(const Case &input, Mesh &mesh);
} // namespace residua
