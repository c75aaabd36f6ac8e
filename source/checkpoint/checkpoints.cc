#include "checkpoint/checkpoints.h"

#include "base/shared_failure.h"
#include "checkpoint/stop_request.h"

#include <fmt/format.h>

#include <utility>

namespace residua
{
CheckpointSettings::CheckpointSettings(Parameters section)
  : enabled(section.flag("Enabled", true, "Whether to write checkpoints."))
  , interval(section.number("Interval", 600., "The wall seconds between them."))
  , wall_time_limit(section.number(
        "Wall time limit", 0.,
        "After these wall seconds, write one and stop with status 3. 0 is no limit."))
{
  for (const auto &[key, seconds] :
       {std::pair("Interval", interval), {"Wall time limit", wall_time_limit}})
    if (seconds < 0.)
      section.reject(key, "it cannot be negative.");
}

std::string cause_to_stop(const CheckpointSettings &settings, const double seconds,
                          const Communicator &ranks)
{
  std::string cause = ranks.first_text(cause_of_stop_request());
  if (cause.empty() && settings.wall_time_limit > 0. && seconds >= settings.wall_time_limit)
    cause = fmt::format("Wall time limit = {}", settings.wall_time_limit);
  return cause;
}

Checkpoints::Checkpoints(const CheckpointSettings &settings_, std::filesystem::path output_,
                         const State &state_, Timers &timers_, const double seconds_before_,
                         Keep common_)
  : settings(settings_)
  , output(std::move(output_))
  , state(state_)
  , timers(timers_)
  , common(std::move(common_))
  , seconds_before(seconds_before_ + timers.total())
  , last_written(state.space->ranks().max(seconds_before_))
  , last_offered(last_written)
{
}

void Checkpoints::go_on_from(const StoredCheckpoint &stored)
{
  to_restore = stored.ledger;
  last_number = stored.number;
}

bool Checkpoints::restore(const Keep &own)
{
  if (!to_restore)
    return false;
  together(state.space->ranks(), [&] { own(*to_restore); });
  to_restore.reset();
  return true;
}

double Checkpoints::elapsed() const
{
  return state.space->ranks().max(seconds_before + clock.total());
}

void Checkpoints::listen(const double now)
{
  if (stop_cause.empty())
    stop_cause = cause_to_stop(settings, now, state.space->ranks());
}

void Checkpoints::offer(const Moment moment, const Keep &own)
{
  const double now = elapsed();
  const double pace = now - std::exchange(last_offered, now);
  const bool was_stopping = !stop_cause.empty();
  listen(now);
  if (stop_cause.empty() && now < last_written + settings.interval)
    return;

  constexpr double patience = 10.;
  wanted_since = wanted_since.value_or(now);
  const bool waits = moment == Moment::inexact && now + pace < *wanted_since + patience;
  // A kill may follow a signal before the wait is over.
  if (!waits || (!stop_cause.empty() && !was_stopping))
    write(own);
  if (waits)
    return;
  wanted_since.reset();
  if (!stop_cause.empty())
    throw Interruption(stop_cause);
}

void Checkpoints::write(const Keep &own)
{
  if (settings.enabled)
    timers.measure("checkpoint",
                   [&]
                   {
                     Ledger ledger;
                     together(state.space->ranks(),
                              [&]
                              {
                                common(ledger);
                                own(ledger);
                              });
                     last_number = write_checkpoint(output, std::move(ledger), state, last_number);
                   });
  last_written = elapsed();
}

void Checkpoints::stop_within_solve(const Keep &own)
{
  listen(elapsed());
  if (stop_cause.empty())
    return;
  write(own);
  throw Interruption(stop_cause);
}

void Checkpoints::stop_if_asked()
{
  listen(elapsed());
  if (!stop_cause.empty())
    throw Interruption(stop_cause);
}
} // namespace residua
