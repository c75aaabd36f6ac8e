#pragma once

#include "time/stepper.h"

namespace residua
{
/// Chooses the steps' lengths.
class StepControl
{
public:
  /// Without `fixed`, steps are at most `longest`, and start at `first`.
  StepControl(std::optional<double> fixed, double longest, double first);

  /// A step from `time` that ends at `stop`, or well before it.
  Interval next(double time, double stop, double stable) const;

  /// After a step that failed. False if no shorter one is worth trying.
  bool shorten(Interval step, double stable);

  /// Plans the next step from the ratio of the permitted error to that of this step, where the
  /// error grows as tau^order. Returns whether this step may stand.
  bool judge(Interval step, double ratio, unsigned order);

  /// After a step that succeeded.
  void relax();

  void keep(Ledger &ledger);

private:
  std::optional<double> fixed;
  double longest;
  /// What the error permits.
  double planned;
  /// What failures have left.
  double cap = std::numeric_limits<double>::infinity();
  int failures_in_a_row = 0;
  int shortest_in_a_row = 0;
};
} // namespace residua
