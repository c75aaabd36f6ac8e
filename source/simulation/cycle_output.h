#pragma once

#include "accuracy/cycle_estimator.h"
#include "output/vtu_writer.h"
#include "simulation/steady_solve.h"

namespace residua
{
/// All that a steady run writes as it goes.
class CycleOutput
{
public:
  /// The arguments must outlive it.
  CycleOutput(const Run &run, ErrorNorm &norm);

  /// The figures, fields and tables of the run's state, and what the user should know of it.
  void write(int cycle, const Operator &form, const Solved &solved, const Assessment &assessment);

  /// For a cycle that was written before the run was resumed: puts a new claim in the figures.
  void restate(Accuracy &accuracy) const;

  void add_residual(int cycle, unsigned pseudo_steps, double residual) const;

  /// The state at which a solve has failed.
  void write_unsolved(int cycle, const Operator &form);

  void keep(Ledger &ledger) { series.keep(ledger); }

private:
  void write_figures(int cycle, const Operator &form, const Solved &solved,
                     const Assessment &assessment);

  const Run &run;
  ErrorNorm &norm;
  SolutionSeries series;
};
} // namespace residua
