#pragma once

#include "indicator/indicator.h"
#include "indicator/marking.h"
#include "simulation/state.h"

#include <residua/adaptivity.h>

namespace residua
{
/// The `Adaptivity` section: marks, decides, and carries the state to the next mesh.
class Adaptation
{
public:
  explicit Adaptation(Parameters section);

  bool adapts() const { return strategy->adapts(); }
  double initial_memory() const { return strategy->initial_memory(); }

  /// Refines the mesh and the state. If a limit stands in the way, names it instead; the state is
  /// then unchanged.
  std::optional<std::string> refine(Mesh &mesh, State &state, const Operator &form,
                                    const Estimate &estimate) const;

private:
  std::unique_ptr<AdaptivityStrategy> strategy;

public:
  const double tolerance;
  const int max_cycles;
  const Indicator indicator;

private:
  /// The wish, or what the limits leave of it.
  Refinement permitted(Refinement wish, const Space &space, unsigned cell) const;

  Marking marking;
  int max_degree;
  unsigned max_level;
  double max_unknowns;
};
} // namespace residua
