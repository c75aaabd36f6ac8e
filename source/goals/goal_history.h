#pragma once

#include <optional>
#include <vector>

namespace residua
{
class Ledger;

/// One goal's corrected values from cycle to cycle, with the totals D of their shares. The error of
/// such a value is taken for a constant times D. That is far below 1 on a smooth solution, where
/// the next degree removes nearly all of the error, and may be far above at a strong singularity.
class GoalHistory
{
public:
  void add(double value, double total);

  /// The constant, from how far the values have moved while D fell to `total`. Empty until D has
  /// halved.
  std::optional<double> constant(double value, double total) const;

  /// Whether the value has stayed far closer to 0 than its error, as by symmetry; or within that
  /// error, while it fell by many digits.
  bool is_zero(double value, double total) const;

  void keep(Ledger &ledger);

private:
  std::vector<double> values;
  std::vector<double> totals;
};
} // namespace residua
