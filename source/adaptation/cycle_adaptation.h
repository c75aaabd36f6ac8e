#pragma once

#include "accuracy/cycle_estimator.h"
#include "adaptation/adaptation.h"
#include "adaptation/state.h"

namespace residua
{
/// Refines between the cycles of a steady run, and notices an error that does not fall. All ranks
/// must make the same calls.
class CycleAdaptation
{
public:
  /// The arguments must outlive it.
  CycleAdaptation(const Adaptation &adaptation, Mesh &mesh, State &state);

  /// Notes a cycle that does not suffice. Returns whether the user should now hear the remark().
  bool see(const Assessment &assessment);

  /// After that cycle. Throws LimitReached.
  void refine(int cycle, const Indicated &solution, const Assessment &assessment);

  bool stagnates() const { return idle_cycles >= patience; }

  /// Empty while the estimate falls.
  const std::string &remark() const { return advice; }

  void keep(Ledger &ledger);

private:
  static constexpr int patience = 5;

  const Adaptation &adaptation;
  Mesh &mesh;
  State &state;
  /// Since the estimate fell to `least`.
  int idle_cycles = 0;
  double least = INFINITY;
  std::string advice;
};
} // namespace residua
