#include "adaptation/grading.h"

#include "adaptation/remesh.h"

namespace residua
{
bool split_too_coarse_cells(const Adaptation &adaptation, const double time, Mesh &mesh,
                            State &state)
{
  const Space &space = *state.space;
  if (!space.mesh().coarse->can_adapt_cells())
    return false;
  const std::vector<bool> marked = adaptation.levels.too_coarse(space.mesh(), time);
  if (!space.ranks().any(std::find(marked.begin(), marked.end(), true) != marked.end()))
    return false;
  MeshChanges changes(space);
  changes.split = marked;
  adaptation.check_unknowns(remesh(
      mesh, state, changes,
      [&](const unsigned origin, Refinement /*done*/) { return state.memories[origin]; },
      adaptation.max_unknowns));
  return true;
}

void split_cells(Mesh &mesh, const std::vector<bool> &marked)
{
  std::vector<std::vector<double>> records(mesh.adapt(marked).size());
  mesh.rebalance(std::vector<double>(records.size(), 1.), records);
}
} // namespace residua
