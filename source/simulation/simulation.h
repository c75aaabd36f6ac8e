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
  const std::string &description() const { return introduction; }

  const CoarseMesh &coarse_mesh() const { return *loaded.coarse; }

  /// Takes the mesh and the state from the folder's newest checkpoint, and changes no file. Returns
  /// what to tell the user, or nothing if there is none. Throws InputError if it is of another
  /// case, or if all are damaged.
  std::string resume(const OutputFolder &folder);

  /// Throws on failure, after writing a summary of the last good cycle or step.
  ExitStatus run(OutputFolder &folder);

private:
  /// One that all ranks meet together.
  struct Ending
  {
    ExitStatus status = ExitStatus::done;
    std::string reason = {};
    /// What the user is told before the seconds.
    std::string lead = {};
    std::exception_ptr failure = {};
  };

  LoadedMesh load_mesh(bool cuts_at_jumps) const;
  std::string describe() const;
  void start(const Resolution &resolution);
  void keep(Ledger &ledger, OutputFolder &folder);
  Ending run_until_it_ends(OutputFolder &folder);
  void record_failure(const OutputFolder &folder, const std::string &reason) const;
  void run_levels(OutputFolder &folder, Checkpoints &checkpoints);
  void run_level(OutputFolder &folder, Checkpoints &checkpoints);
  void picture_last_state();
  void finish(const OutputFolder &folder, const std::string &status,
              const std::string &reason) const;
  Record summary(const std::string &status, const std::string &reason) const;

  const Case &input;
  Communicator ranks;
  Timers &timers;
  LoadedMesh loaded;
  std::unique_ptr<Mesh> mesh;
  State state;
  std::string introduction;
  Record figures;
  Attempt attempt;
  Report report;
  std::optional<StoredCheckpoint> resumed;

  // These are for a study.
  int level = 0;
  Record figures_before;
  /// The last level's is the case's own.
  std::optional<OutputFolder> level_folder;
};
} // namespace residua
