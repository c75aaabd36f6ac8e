#include "simulation/solve_progress.h"

#include <fmt/format.h>

namespace residua
{
SolveProgress::SolveProgress(const OutputFolder &folder_, const Communicator &ranks_,
                             Checkpoints &checkpoints_, Checkpoints::Keep keep_)
  : folder(folder_)
  , ranks(ranks_)
  , checkpoints(checkpoints_)
  , keep(std::move(keep_))
{
  if (folder.is_interactive())
    drawer = std::thread([this] { redraw_until_done(); });
}

SolveProgress::~SolveProgress()
{
  {
    const std::lock_guard lock(mutex);
    is_done = true;
  }
  wake.notify_one();
  if (drawer.joinable())
    drawer.join();
}

SolveProgress::Scope::Scope(SolveProgress &progress_, std::string name)
  : progress(progress_)
{
  const std::lock_guard lock(progress.mutex);
  progress.solve = Solve{std::move(name)};
}

SolveProgress::Scope::~Scope()
{
  const std::lock_guard lock(progress.mutex);
  if (progress.solve->is_drawn)
    progress.folder.show("");
  progress.solve.reset();
}

std::string SolveProgress::Solve::line() const
{
  return fmt::format("{}, {:.0f} s: {}{}", name, clock.total(), step,
                     iteration > 0 ? fmt::format("iteration {} at {:.0e}", iteration, reduction)
                                   : "preparing");
}

void SolveProgress::see_step(const std::string_view method, const unsigned step,
                             const double residual)
{
  {
    const std::lock_guard lock(mutex);
    solve->step = fmt::format("{} step {} at {:.0e}, ", method, step, residual);
  }
  see_iteration(0, 1.);
}

void SolveProgress::see_iteration(const unsigned iteration, const double reduction)
{
  {
    const std::lock_guard lock(mutex);
    solve->iteration = iteration;
    solve->reduction = reduction;
  }
  log_and_listen();
}

void SolveProgress::log_and_listen()
{
  const double seconds = ranks.max(solve->clock.total());
  if (constexpr double between_lines = 10.; seconds > solve->last_logged + between_lines)
  {
    solve->last_logged = seconds;
    if (folder.is_interactive())
      folder.log(solve->line());
    else
      folder.say(solve->line());
  }
  // A short solve is left to end, so that the resumed run can repeat this one exactly.
  if (constexpr double short_solve = 3.; seconds > short_solve)
    checkpoints.stop_within_solve(keep);
}

void SolveProgress::redraw_until_done()
{
  std::unique_lock lock(mutex);
  while (!wake.wait_for(lock, std::chrono::milliseconds(250), [this] { return is_done; }))
    if (solve && solve->clock.total() > 1.)
    {
      folder.show(solve->line());
      solve->is_drawn = true;
    }
}
} // namespace residua
