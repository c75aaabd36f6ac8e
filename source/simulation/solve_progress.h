#pragma once

#include "checkpoint/checkpoints.h"
#include "output/output_folder.h"
#include "solver/solve_monitor.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace residua
{
/// Tells how far a long solve has come, and stops it on a signal or at the wall time limit. A
/// thread redraws a terminal's last line, which so goes on during a factorisation; the log, or a
/// pipe, gets a line every ten seconds.
class SolveProgress : public SolveMonitor
{
public:
  /// `keep` is for the checkpoint of a stop.
  SolveProgress(const OutputFolder &folder, const Communicator &ranks, Checkpoints &checkpoints,
                Checkpoints::Keep keep);
  SolveProgress(const SolveProgress &) = delete;
  SolveProgress &operator=(const SolveProgress &) = delete;
  ~SolveProgress() override;

  /// Lasts as long as one solve, during which nothing else may write to the terminal.
  class Scope
  {
  public:
    /// `name` is as in "cycle 3".
    Scope(SolveProgress &progress, std::string name);
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope();

  private:
    SolveProgress &progress;
  };

  void see_step(std::string_view method, unsigned step, double residual) override;
  void see_iteration(unsigned iteration, double reduction) override;

private:
  struct Solve
  {
    std::string name;
    Timers clock = {};
    std::string step = {};
    unsigned iteration = 0;
    double reduction = 1.;
    double last_logged = 0.;
    bool is_drawn = false;

    std::string line() const;
  };

  void log_and_listen();
  void redraw_until_done();

  const OutputFolder &folder;
  Communicator ranks;
  Checkpoints &checkpoints;
  Checkpoints::Keep keep;
  /// Guards the two members below.
  std::mutex mutex;
  std::optional<Solve> solve;
  bool is_done = false;
  std::condition_variable wake;
  std::thread drawer;
};
} // namespace residua
