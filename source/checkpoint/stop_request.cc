#include "checkpoint/stop_request.h"

#include <atomic>

namespace residua
{
namespace
{
std::atomic<const char *> requested = "";
} // namespace

void request_stop(const char *const cause)
{
  requested = cause;
}

std::string cause_of_stop_request()
{
  return requested.load();
}
} // namespace residua
