#pragma once

#include "simulation/request.h"
#include "simulation/run.h"
#include "simulation/sequence/handover.h"

namespace residua
{
class EarlierRun;

/// A case from its first mesh to its summary.
class Simulation
{
public:
  /// One that all ranks meet together.
  struct Ending
  {
    ExitStatus status = ExitStatus::done;
    std::string reason = {};
    /// What the user is told before the seconds.
    std::string lead = {};
    std::exception_ptr failure = {};
    /// By a signal or the wall time limit.
    bool is_interrupted = false;
  };

  /// Whether an adaptive run may take over the cells of the solution that it starts from.
  enum class Cells
  {
    own,
    inherited
  };

  /// Makes the first mesh. Throws InputError if the case does not fit it. `earlier` is the run of
  /// `Start from`, and must outlive it.
  Simulation(Case &input, const Communicator &ranks, Timers &timers,
             const EarlierRun *earlier = nullptr);
  Simulation(const Simulation &) = delete;
  Simulation &operator=(const Simulation &) = delete;
  ~Simulation() { input.initial_condition = typed_condition; }

  /// Has a steady solve start from that solution, if it can.
  void start_from(std::shared_ptr<const WholeSolution> guess, Cells cells);

  /// What is about to be solved, in a few lines.
  const std::string &description() const { return introduction; }

  const std::shared_ptr<const CoarseMesh> &coarse_mesh() const { return loaded.coarse; }

  /// Takes the mesh and the state from the folder's newest checkpoint, and changes no file. Returns
  /// what to tell the user, or nothing if there is none. Throws InputError if it is of another
  /// case, or if all are damaged.
  std::string resume(const std::filesystem::path &folder);

  /// Throws on failure, after writing a summary of the last good cycle or step. The wall time limit
  /// also counts `seconds_before`, which the timers lack.
  ExitStatus run(OutputFolder &folder, double seconds_before = 0.);

  // After the run.
  const Ending &ending() const { return end; }
  const Record &last_figures() const { return figures; }
  const State &last_state() const { return state; }

private:
  void take_coarse_mesh(bool cuts_at_jumps);
  std::string describe() const;
  void start(const Resolution &resolution);
  void keep(Ledger &ledger, OutputFolder &folder);
  Ending run_until_it_ends(OutputFolder &folder, double seconds_before);
  void record_failure(const OutputFolder &folder, const std::string &reason) const;
  void run_levels(OutputFolder &folder, Checkpoints &checkpoints);
  void run_level(OutputFolder &folder, Checkpoints &checkpoints);
  void picture_last_state();
  void finish(const OutputFolder &folder, const std::string &status,
              const std::string &reason) const;
  Record summary(const std::string &status, const std::string &reason) const;

  Case &input;
  Communicator ranks;
  Timers &timers;
  const EarlierRun *earlier;
  const Formula typed_condition;
  LoadedMesh loaded;
  std::optional<Handover> handover;
  bool follows_cells = false;
  std::unique_ptr<Mesh> mesh;
  State state;
  std::string introduction;
  Record figures;
  Attempt attempt;
  Report report;
  std::optional<StoredCheckpoint> resumed;
  Ending end;

  // These are for a study.
  int level = 0;
  Record figures_before;
  /// The last level's is the case's own.
  std::optional<OutputFolder> level_folder;
};

/// What summary.json has before its seconds.
Record summary_of(const std::string &status, const std::string &reason, const Record &figures,
                  const Communicator &ranks);
} // namespace residua
