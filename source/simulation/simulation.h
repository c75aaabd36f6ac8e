#pragma once

#include "base/timers.h"
#include "output/output_folder.h"
#include "simulation/case.h"

namespace residua
{
enum class ExitStatus
{
  done = 0,
  failed = 1,
  bad_input = 2,
  stopped = 3
};

/// The loop that drives every run: solve, estimate, write, adapt.
class Simulation
{
public:
  /// Makes the first mesh. Throws InputError if the case does not fit it.
  Simulation(Case &input, const Communicator &ranks, Timers &timers);

  /// What is about to be solved, in a few lines.
  std::string description() const;

  const CoarseMesh &coarse_mesh() const { return *loaded.coarse; }

  /// Throws ComputationError on failure, after writing a summary of the last good cycle.
  ExitStatus run(OutputFolder &folder);

private:
  /// Returns the limit that ended the cycles, if one did.
  std::optional<std::string> run_cycles(OutputFolder &folder);
  Estimate solve_and_estimate(const Operator &form);
  void record_cycle(int cycle, const Operator &form, const Estimate &estimate);
  void write_summary(const OutputFolder &folder, const std::string &status,
                     const std::string &reason) const;

  const Case &input;
  Timers &timers;
  LoadedMesh loaded;
  std::unique_ptr<Mesh> mesh;
  State state;
  SolveReport report;
  Record last_cycle;
};
} // namespace residua
