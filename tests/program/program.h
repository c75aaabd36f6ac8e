#pragma once

#include "support/input_error.h"
#include "support/scratch_folder.h"
#include "support/summary.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <functional>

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

  /// Starts it in the background. `before` is a shell command, such as a `ulimit`.
  pid_t start(const std::string &arguments, const int ranks = 1,
              const std::string &before = "true") const
  {
    const std::string launcher =
        ranks > 1 ? "'" MPIEXEC "' -q --oversubscribe --mca orte_tmpdir_base '" +
                        of_launcher.path().string() + "' -n " + std::to_string(ranks)
                  : "";
    const std::string command = "cd '" + folder.path().string() + "' && " + before + " && exec " +
                                launcher + " '" PROGRAM "' " + arguments +
                                " >out 2>errors </dev/null";
    const pid_t process = fork();
    if (process == 0)
      _exit(execl("/bin/sh", "sh", "-c", command.c_str(), nullptr));
    return process;
  }

  /// The status of a process that a signal ended is minus that signal.
  Result wait_for(const pid_t process) const
  {
    int status = 0;
    waitpid(process, &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), text("out"),
            text("errors")};
  }

  Result run(const std::string &arguments, const int ranks = 1) const
  {
    return wait_for(start(arguments, ranks));
  }

  /// Returns once the condition holds, or the process has ended.
  static void watch(const pid_t process, const std::function<bool()> &condition)
  {
    for (siginfo_t end = {}; end.si_pid == 0 && !condition(); usleep(100))
      waitid(P_PID, process, &end, WEXITED | WNOHANG | WNOWAIT);
  }

  std::string text(const std::string &file) const { return read_file(folder.path() / file); }
  bool exists(const std::string &file) const
  {
    return std::filesystem::exists(folder.path() / file);
  }

  std::size_t lines(const std::string &file) const
  {
    const std::string content = text(file);
    return std::count(content.begin(), content.end(), '\n');
  }

  Summary summary(const std::string &output) const { return Summary(folder.path() / output); }

  static std::string shipped(const std::string &name)
  {
    return "'" PARAMETER_FILES "/" + name + "' ";
  }

  const ScratchFolder folder;
  /// Launchers that start at the same moment would remove each other's folder.
  const ScratchFolder of_launcher;
};
