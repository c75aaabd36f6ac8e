#pragma once

#include "base/timers.h"
#include "output/output_folder.h"

#include <array>

namespace residua
{
/// Tells how far an unsteady run has come: on a terminal in a line that is redrawn, and in the log
/// or a pipe by a line at each twentieth of the run and at least every half minute.
class Progress
{
public:
  Progress(const OutputFolder &folder, double end_time);

  /// For a run that does not start at 0.
  void start_at(const double time) { earlier[0].time = earlier[1].time = time; }

  void report(double time, std::size_t steps, double step, std::size_t unknowns);

private:
  const OutputFolder &folder;
  double end_time;
  Timers clock;
  double last_drawn = -1.;
  double last_logged = 0.;
  int twentieths = -1;
  /// The time left is found from the pace since the older of two earlier moments.
  struct Moment
  {
    double seconds = 0.;
    double time = 0.;
  };
  std::array<Moment, 2> earlier = {};
};
} // namespace residua
