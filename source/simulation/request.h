#pragma once

#include "base/communicator.h"
#include "base/timers.h"

namespace residua
{
enum class ExitStatus
{
  done = 0,
  failed = 1,
  bad_input = 2,
  stopped = 3
};

/// A case to run or to check, as the command line asks for it.
struct Request
{
  std::string case_file;
  std::vector<std::string> overrides;
  std::string output;
  bool only_checks = false;
  bool resumes = false;
  bool quiet = false;
  /// The program's name and version.
  std::string program = {};
};

/// All ranks must call it. Throws InputError, and whatever has made the run fail.
ExitStatus serve(const Request &request, const Communicator &world, Timers &timers);
} // namespace residua
