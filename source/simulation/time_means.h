#pragma once

#include "quantities/snapshot.h"
#include "simulation/run.h"
#include "time/stepper.h"

namespace residua
{
/// Measures the quantities after each stride, and keeps their means over time. A Galerkin scheme's
/// own rule integrates them, so that mean fluxes balance what is stored; others take the
/// trapezoidal rule. All ranks must make the same calls.
class TimeMeans
{
public:
  explicit TimeMeans(const Run &run);

  /// The next time that a step must hit, and that by which a stride of several must end.
  double next_stop(double time) const;
  double latest_end(double time) const;

  /// For a stride from `start` to u. `stepper` has taken its last step; it may be null.
  void add(const Operator &form, Interval stride, const Vector &start, const Vector &u,
           const Stepper *stepper);

  /// Of the last stride.
  void record(Record &figures) const;

  void keep(Ledger &ledger);

private:
  void add_sample(const Snapshot &solution, double weight);

  const Run &run;
  const Problem &problem;
  double from;
  /// The time over which each quantity has been added up.
  std::vector<double> durations;
  std::vector<double> integrals;
  std::vector<Measured> last;
};
} // namespace residua
