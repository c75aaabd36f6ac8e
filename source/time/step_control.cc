#include "time/step_control.h"

#include "base/ledger.h"
#include "base/shared_failure.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// Times that differ by this share of a step count as the same.
constexpr double slack = 1e-6;
constexpr double tiny = 1e-200;

bool is_lost_in_round_off(const Interval step)
{
  return step.length() < 1e-13 * step.end || step.length() < tiny;
}
} // namespace

StepControl::StepControl(const std::optional<double> fixed_, const double longest_,
                         const double first)
  : fixed(fixed_)
  , longest(longest_)
  , planned(first)
{
}

Interval StepControl::next(const double time, double stop, const double stable) const
{
  if (fixed)
    if (const double multiple = (std::floor(time / *fixed + slack) + 1.) * *fixed;
        multiple < stop - slack * *fixed)
      stop = multiple;
  const double length = fixed ? cap : std::min({cap, planned, longest, stable});
  // Two equal steps are better than a long and a short one.
  const double steps = (stop - time) / length;
  return {time, steps <= 1. + slack ? stop : time + (steps < 2. ? (stop - time) / 2 : length)};
}

bool StepControl::shorten(const Interval step, const double stable)
{
  cap = step.length() / (++failures_in_a_row > 2 ? 8. : 2.);
  const double usual = std::min(fixed.value_or(longest), stable);
  const bool is_given = fixed || std::isfinite(stable);
  return failures_in_a_row < 16 && !is_lost_in_round_off(step) && !(is_given && cap < 1e-6 * usual);
}

bool StepControl::judge(const Interval step, const double ratio, const unsigned order)
{
  const double factor = std::clamp(0.9 * std::pow(ratio, 1. / order), 0.05, 4.);
  const double wanted = factor * step.length();
  // A step that was cut short says little about longer ones, and a small gain is not worth a new
  // preconditioner.
  if (wanted < planned ? factor < 1. : wanted > 1.15 * planned)
    planned = std::min(wanted, longest);
  // A jump of the data is soon behind even steps that are too long for it, but a blow-up is not.
  constexpr int patience = 20;
  const double shortest = 4e-15 * step.start;
  const bool is_shortest = planned < shortest && step.length() < 2. * shortest;
  planned = std::max(planned, shortest);
  shortest_in_a_row = is_shortest ? shortest_in_a_row + 1 : 0;
  if (shortest_in_a_row > patience || planned < tiny)
    throw SharedFailure("the step that the tolerance needs is lost in round-off. Check whether the "
                        "solution blows up here, or raise Adaptivity/Tolerance.");
  return ratio >= 1. || is_shortest;
}

void StepControl::relax()
{
  failures_in_a_row = 0;
  cap *= 1.25;
}

void StepControl::keep(Ledger &ledger)
{
  ledger.keep("control/planned", planned);
  ledger.keep("control/cap", cap);
}
} // namespace residua
