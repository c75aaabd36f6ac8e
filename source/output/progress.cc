#include "output/progress.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
std::string as_duration(const double seconds)
{
  if (seconds < 120.)
    return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200.)
    return fmt::format("{:.0f} min", seconds / 60.);
  return seconds < 3.6e6 ? fmt::format("{:.1f} h", seconds / 3600.) : "over 1000 h";
}
} // namespace

Progress::Progress(const OutputFolder &folder_, const double end_time_)
  : folder(folder_)
  , end_time(end_time_)
{
}

void Progress::report(const double time, const std::size_t steps, const double step,
                      const std::size_t unknowns)
{
  const double now = clock.total();
  const auto part = static_cast<int>(20. * time / end_time + 1e-9);
  const bool logs = part > twentieths || now > last_logged + 30.;
  if (!logs && now < last_drawn + 0.1)
    return;

  const double left = (end_time - time) * (now - earlier[0].seconds) / (time - earlier[0].time);
  if (now > 1.3 * earlier[1].seconds + 1.)
    earlier = {earlier[1], {now, time}};
  const std::string line =
      fmt::format("time {:<11.6g} step {:<7} of {:<9.3g} {:>9} unknowns, {} left", time, steps,
                  step, unknowns, as_duration(left));
  if (logs)
  {
    if (folder.is_interactive() && time < end_time)
      folder.log(line);
    else
      folder.say(line);
    twentieths = part;
    last_logged = now;
  }
  folder.show(time < end_time ? line : "");
  last_drawn = now;
}
} // namespace residua
