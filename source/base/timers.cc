#include "base/timers.h"

namespace residua
{
Timers::Scope::Scope(Timers &timers_, const std::string &activity)
  : timers(timers_)
  , outer(timers.running)
{
  timers.switch_to(&timers.accounts[activity]);
}

double Timers::seconds(const std::string &activity) const
{
  const auto account = accounts.find(activity);
  return account != accounts.end() ? account->second : 0.;
}

double Timers::since(const Clock::time_point moment)
{
  return std::chrono::duration<double>(Clock::now() - moment).count();
}

void Timers::switch_to(double *account)
{
  if (running != nullptr)
    *running += since(last_switch);
  last_switch = Clock::now();
  running = account;
}
} // namespace residua
