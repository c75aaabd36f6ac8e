#pragma once

#include "accuracy/step_estimator.h"
#include "adaptation/state.h"
#include "base/timers.h"
#include "operator/error_samples.h"
#include "output/output_folder.h"
#include "output/report.h"
#include "output/vtu_writer.h"
#include "simulation/case.h"

namespace residua
{
/// What one run works on.
struct Run
{
  const Case &input;
  Resolution resolution;
  Attempt attempt;
  Timers &timers;
  OutputFolder &folder;
  Mesh &mesh;
  State &state;
  /// Those of the last good cycle or step, for summary.json.
  Record &figures;
  Checkpoints &checkpoints;
  Report &report;
};

/// Solves, estimates, writes and refines until the tolerance is met. Throws LimitReached.
void run_cycles(const Run &run);

/// Steps to the end time, and adapts on the way. Returns the next attempt if the run is to be
/// repeated. Throws LimitReached.
std::optional<Attempt> run_steps(const Run &run);

/// How far a run has come.
struct Counts
{
  std::size_t cycle = 0;
  std::size_t steps = 0;
  double time = 0.;
  std::size_t stages = 0;
  std::size_t newton_steps = 0;
  std::size_t linear_iterations = 0;

  void keep(Ledger &ledger);
};

/// The figures that every cycle and every step has.
Record count_figures(const Counts &counts, const Operator &form);

/// Adds the postprocessors' figures, and the spectra if they are wanted. A postprocessor that
/// samples the errors serves `*sharer` too, and empties it.
void add_solution_figures(const Case &input, const Operator &form, const Vector &u, double time,
                          Record &record, ErrorVisitor *sharer = nullptr,
                          const Vector *shown = nullptr);

/// All that ParaView is to show of a state.
LagrangePiece piece_of(const Case &input, const Space &space, const Vector &u, double time,
                       const std::vector<Field> &indicators = {});

/// Has the postprocessors write their tables.
/// `shown` is, as above, that of a Snapshot.
void write_tables(const Run &run, const Operator &form, const Vector &u, double time,
                  const Vector *shown = nullptr);
} // namespace residua
