#pragma once

#include <array>
#include <chrono>
#include <map>
#include <string>

namespace residua
{
class Ledger;

/// Wall time by activity. An activity within another counts only once.
class Timers
{
public:
  static constexpr std::array<const char *, 7> activities = {
      "setup", "solve", "estimate", "adapt", "output", "checkpoint", "report"};

  template <typename Function>
  auto measure(const std::string &activity, const Function &function)
  {
    const Scope scope(*this, activity);
    return function();
  }

  double seconds(const std::string &activity) const;
  double total() const { return since(start); }

  /// Restoring adds the seconds of the earlier run.
  void keep(Ledger &ledger);

private:
  using Clock = std::chrono::steady_clock;

  class Scope
  {
  public:
    Scope(Timers &timers, const std::string &activity);
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() { timers.switch_to(outer); }

  private:
    Timers &timers;
    double *outer;
  };

  static double since(Clock::time_point moment);
  void switch_to(double *account);

  Clock::time_point start = Clock::now();
  Clock::time_point last_switch = start;
  std::map<std::string, double> accounts;
  double *running = nullptr;
};
} // namespace residua
