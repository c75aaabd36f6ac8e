#pragma once

#include "adaptation/state.h"
#include "space/mesh_changes.h"

#include <residua/adaptivity.h>

#include <functional>

namespace residua
{
/// The memory of a new cell, from the old cell that it comes from and how that was refined.
using NextMemory = std::function<double(unsigned origin, Refinement done, Directions halved)>;

/// Changes the mesh, projects the state onto it, and shares the work evenly between the ranks.
/// Returns the number of unknowns; if that is above `most_unknowns`, the state is unchanged.
std::size_t remesh(Mesh &mesh, State &state, const MeshChanges &changes, const NextMemory &memory,
                   double most_unknowns);

// A cell's record holds its degree, its memory, its values of u, and any of the means and of the
// companion.

/// Shares the cells, with their records, evenly between the ranks.
void rebalance(Mesh &mesh, std::vector<std::vector<double>> &records);

State state_of(const Mesh &mesh, const std::vector<std::vector<double>> &records,
               unsigned components, unsigned mean_rows);
} // namespace residua
