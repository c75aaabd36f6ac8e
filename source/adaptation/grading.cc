#include "adaptation/grading.h"

#include "adaptation/remesh.h"

namespace residua
{
bool split_too_coarse_cells(const Adaptation &adaptation, const Operator *const form,
                            const double time, Mesh &mesh, State &state)
{
  const Space &space = *state.space;
  if (!space.mesh().coarse->can_adapt_cells())
    return false;
  const std::vector<bool> marked = adaptation.levels.too_coarse(space.mesh(), time);
  if (!space.ranks().any(std::find(marked.begin(), marked.end(), true) != marked.end()))
    return false;
  MeshChanges changes(space);
  changes.split = marked;
  if (form != nullptr && adaptation.adapts())
    changes.highest_degrees =
        adaptation.limits_of_scheme(*form, adaptation.levels.ranges(space.mesh(), time))
            ->highest_degrees(Mesh::deepest_level(space.dimension()));
  adaptation.check_unknowns(remesh(
      mesh, state, changes,
      [&](const unsigned origin, const Refinement done)
      {
        return done == Refinement::split ? adaptation.strategy->initial_memory()
                                         : state.memories[origin];
      },
      adaptation.max_unknowns));
  return true;
}

void split_cells(Mesh &mesh, const std::vector<bool> &marked)
{
  std::vector<std::vector<double>> records(mesh.adapt(marked).size());
  mesh.rebalance(std::vector<double>(records.size(), 1.), records);
}
} // namespace residua
