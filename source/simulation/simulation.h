#pragma once

#include "simulation/run.h"

namespace residua
{
enum class ExitStatus
{
  done = 0,
  failed = 1,
  bad_input = 2,
  stopped = 3
};

/// A case from its first mesh to its summary.
class Simulation
{
public:
  /// Makes the first mesh. Throws InputError if the case does not fit it.
  Simulation(Case &input, const Communicator &ranks, Timers &timers);

  /// What is about to be solved, in a few lines.
  std::string description() const;

  const CoarseMesh &coarse_mesh() const { return *loaded.coarse; }

  /// Throws ComputationError on failure, after writing a summary of the last good cycle or step.
  ExitStatus run(OutputFolder &folder);

private:
  void start(const Resolution &resolution);
  void run_level(int level, OutputFolder &folder);
  void run_study(OutputFolder &folder);
  void write_summary(const OutputFolder &folder, const std::string &status,
                     const std::string &reason) const;

  const Case &input;
  Communicator ranks;
  Timers &timers;
  LoadedMesh loaded;
  std::unique_ptr<Mesh> mesh;
  State state;
  Record figures;
};
} // namespace residua
