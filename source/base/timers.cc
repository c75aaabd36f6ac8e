#include "base/timers.h"
#include "base/ledger.h"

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

void Timers::keep(Ledger &ledger)
{
  for (const char *const activity : activities)
  {
    double spent = ledger.restores() ? 0. : seconds(activity);
    ledger.keep(std::string("seconds/") + activity, spent);
    accounts[activity] += ledger.restores() ? spent : 0.;
  }
  double all = ledger.restores() ? 0. : total();
  ledger.keep("seconds/total", all);
  if (ledger.restores())
    start -= std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(all));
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
