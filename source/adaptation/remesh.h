#pragma once

#include "adaptation/state.h"

#include <residua/adaptivity.h>

#include <functional>

namespace residua
{
/// What is to become of each owned cell.
struct MeshChanges
{
  /// Changes nothing.
  explicit MeshChanges(const Space &space);

  std::vector<bool> split;
  std::vector<bool> merge;
  /// Of the cell. Children get the lower of this and the present degree.
  std::vector<int> degrees;
  /// Of the parent, if the merge comes about.
  std::vector<int> merged_degrees;
  /// By level, as far as the list goes.
  std::vector<int> highest_degrees;
};

/// The memory of a new cell, from the old cell that it comes from and how that was refined.
using NextMemory = std::function<double(unsigned origin, Refinement done)>;

/// Changes the mesh, projects the state onto it, and shares the work evenly between the ranks.
/// Returns the number of unknowns; if that is above `most_unknowns`, the state is unchanged.
std::size_t remesh(Mesh &mesh, State &state, const MeshChanges &changes, const NextMemory &memory,
                   double most_unknowns);

// A cell's record holds its degree, its memory, its values of u, and any of the companion.

/// Shares the cells, with their records, evenly between the ranks.
void rebalance(Mesh &mesh, std::vector<std::vector<double>> &records);

State state_of(const Mesh &mesh, const std::vector<std::vector<double>> &records,
               unsigned components);
} // namespace residua
