#pragma once

#include "simulation/field_means.h"
#include "simulation/run.h"
#include "time/stepper.h"

namespace residua
{
/// Measures the quantities after each stride, and keeps their means over time, and those of the
/// fields. A Galerkin scheme's own rule integrates them, so that mean fluxes balance what is
/// stored; others take the trapezoidal rule. All ranks must make the same calls.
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

  void add_fields_to(LagrangePiece &piece) const;

  /// `time` is the one that the run has reached. Restoring throws InputError if `Average from`
  /// names a past time, but not that of the checkpoint.
  void keep(Ledger &ledger, double time);

private:
  struct Mean
  {
    double duration = 0.;
    double value = 0.;
  };

  bool has_work() const { return fields || !means.empty(); }
  void add_sample(const Snapshot &solution, double weight);

  const Run &run;
  const Problem &problem;
  const double from;
  /// For each quantity.
  std::vector<Mean> means;
  std::vector<Measured> last;
  std::optional<FieldMeans> fields;
  double duration_of_fields = 0.;
};
} // namespace residua
