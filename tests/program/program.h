#pragma once

#include "support/input_error.h"
#include "support/scratch_folder.h"
#include "support/summary.h"

#include <sys/wait.h>

/// Runs the program as a user does, in a folder of its own.
class Program : public testing::Test
{
protected:
  struct Result
  {
    int status = 0;
    std::string out;
    std::string errors;
  };

  Result run(const std::string &arguments, const int ranks = 1) const
  {
    const std::string launcher =
        ranks > 1 ? "'" MPIEXEC "' -q --oversubscribe -n " + std::to_string(ranks) : "";
    const int status = std::system(("cd '" + folder.path().string() + "' && " + launcher +
                                    " '" PROGRAM "' " + arguments + " >out 2>errors </dev/null")
                                       .c_str());
    return {WEXITSTATUS(status), read_file(folder.path() / "out"),
            read_file(folder.path() / "errors")};
  }

  Summary summary(const std::string &output) const { return Summary(folder.path() / output); }

  static std::string shipped(const std::string &name)
  {
    return "'" PARAMETER_FILES "/" + name + "' ";
  }

  const ScratchFolder folder;
};
