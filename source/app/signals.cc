#include "app/signals.h"

#include "checkpoint/stop_request.h"

#include <csignal>
#include <ctime>

namespace residua
{
namespace
{
volatile std::time_t first_interrupt = 0;

void note(const int signal)
{
  request_stop(signal == SIGTERM ? "SIGTERM" : signal == SIGINT ? "SIGINT" : "SIGUSR1");
  // A launcher may pass on the same signal that the process group gets.
  if (signal == SIGINT && first_interrupt == 0)
    first_interrupt = std::time(nullptr);
  else if (signal == SIGINT && std::time(nullptr) > first_interrupt + 1)
  {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}
} // namespace

void catch_signals()
{
  struct sigaction action = {};
  action.sa_handler = note;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
    sigaction(signal, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);
}
} // namespace residua
