#include "goals/goal_history.h"

#include "base/ledger.h"

#include <algorithm>
#include <cmath>

namespace residua
{
void GoalHistory::add(const double value, const double total)
{
  values.push_back(value);
  totals.push_back(total);
}

/// Two values may agree by chance, so all count, back to one whose D was four times as large. Until
/// D has halved, a move gives a lower bound.
std::optional<double> GoalHistory::constant(const double value, const double total) const
{
  double largest = 0.;
  bool has_halved = false;
  for (std::size_t j = values.size(); j-- > 0;)
  {
    // A total that has just risen may hold a mere suspicion, whose end is no progress.
    const double earlier = std::min(totals[j], totals[j > 0 ? j - 1 : 0]);
    largest = std::max(largest, std::abs(value - values[j]) /
                                    std::max(earlier - total, std::max(total, 1e-300)));
    has_halved = has_halved || earlier >= 2. * total;
    if (earlier >= 4. * total)
      break;
  }
  return has_halved ? std::optional(largest) : std::nullopt;
}

bool GoalHistory::is_zero(const double value, const double total) const
{
  if (values.size() < 2)
    return false;
  const auto stays_within = [&](const double share)
  {
    const std::size_t last = values.size() - 1;
    return std::abs(value) < share * total && std::abs(values[last]) < share * totals[last] &&
           std::abs(values[last - 1]) < share * totals[last - 1];
  };
  const double fall = total / *std::max_element(totals.begin(), totals.end());
  return (fall < 0.1 && stays_within(1e-3)) || (fall < 1e-6 && stays_within(1.));
}

void GoalHistory::keep(Ledger &ledger)
{
  ledger.keep("values", values);
  ledger.keep("totals", totals);
}
} // namespace residua
