#pragma once

#include "base/timers.h"
#include "checkpoint/checkpoint_files.h"

#include <residua/parameters.h>

#include <functional>

namespace residua
{
/// The `Checkpoint` section.
struct CheckpointSettings
{
  explicit CheckpointSettings(Parameters section);

  bool enabled;
  double interval;
  /// 0 for none.
  double wall_time_limit;
};

/// A signal or the wall time limit ends the run. The message names it.
class Interruption : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// The signal, or the wall time limit that these seconds reach; empty if the run may go on. All
/// ranks must call it with the same seconds.
std::string cause_to_stop(const CheckpointSettings &settings, double seconds,
                          const Communicator &ranks);

/// Decides when a run's checkpoints are written, and when it stops. All ranks make the same calls.
class Checkpoints
{
public:
  using Keep = std::function<void(Ledger &)>;

  /// Whether a run that goes on from here would repeat this one to round-off. If not, it would to
  /// the solver's tolerance.
  enum class Moment
  {
    exact,
    inexact
  };

  /// `common` keeps what every kind of run has. The process has run for `seconds_before` longer
  /// than the timers.
  Checkpoints(const CheckpointSettings &settings, std::filesystem::path output, const State &state,
              Timers &timers, double seconds_before, Keep common);

  /// The run goes on from this one, whose state and common part have been restored.
  void go_on_from(const StoredCheckpoint &stored);

  /// For the first loop that asks after that, restores its own part and returns true.
  bool restore(const Keep &own);

  /// Writes one if it is due. Throws Interruption if the run is to stop.
  void offer(Moment moment, const Keep &own);

  void write(const Keep &own);

  /// If the run is to stop, writes one at once and throws Interruption.
  void stop_within_solve(const Keep &own);

  /// For a moment at which the last checkpoint is up to date.
  void stop_if_asked();

private:
  /// Since this process started, by the slowest clock.
  double elapsed() const;
  void listen(double now);

  const CheckpointSettings &settings;
  std::filesystem::path output;
  const State &state;
  Timers &timers;
  Keep common;
  Timers clock;
  double seconds_before;
  std::optional<Ledger> to_restore;
  std::size_t last_number = 0;
  double last_written;
  double last_offered;
  /// When the one that is due was first wanted.
  std::optional<double> wanted_since;
  std::string stop_cause;
};
} // namespace residua
