#pragma once

#include <residua/errors.h>
#include <residua/mesh_bytes.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <functional>
#include <system_error>

namespace residua::readers
{
/// Reads a binary file in a process of its own. HDF5 and its like trust a file: on a damaged one
/// they may print, crash or loop for ever.
class ChildProcess
{
public:
  static MeshDescription read(const std::string &path,
                              const std::function<MeshDescription()> &read_mesh)
  {
    std::array<int, 2> ends = {};
    if (pipe(ends.data()) != 0)
      throw std::system_error(errno, std::generic_category(), "No pipe to read " + path);
    const pid_t child = fork();
    const int error = errno;
    if (child == 0)
    {
      close(ends[0]);
      serve(path, read_mesh, ends[1]);
    }
    close(ends[1]);
    const std::string bytes = receive(ends[0]);
    close(ends[0]);
    if (child < 0)
      throw std::system_error(error, std::generic_category(), "No process to read " + path);
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR)
      ;

    Answer answer;
    Unpacking unpacking(bytes);
    unpacking(answer.refusal, answer.mesh);
    if (!unpacking.is_complete())
      throw InputError({path}, "the file is damaged: the library that reads it crashed, or ran "
                               "out of time or memory.");
    if (!answer.refusal.empty())
      throw InputError(answer.refusal);
    return std::move(answer.mesh);
  }

private:
  struct Answer
  {
    std::string refusal;
    MeshDescription mesh;
  };

  /// Leaves by _exit, since the buffers and the MPI state that it has inherited are the parent's.
  [[noreturn]] static void serve(const std::string &path,
                                 const std::function<MeshDescription()> &read_mesh,
                                 const int to_parent) noexcept
  {
    confine(path);
    Answer answer;
    try
    {
      answer.mesh = read_mesh();
    }
    catch (const InputError &error)
    {
      answer.refusal = error.what();
    }
    Packing packing;
    packing(answer.refusal, answer.mesh);
    send(packing.bytes(), to_parent);
    _exit(0);
  }

  /// No output, no core file, and some ten times the time that a sound file takes.
  static void confine(const std::string &path)
  {
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    for (const int crash : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT})
      std::signal(crash, SIG_DFL);
    const rlimit no_core = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    std::error_code ignored;
    const rlim_t seconds = 10 + std::filesystem::file_size(path, ignored) / 250'000;
    const rlimit time = {seconds, seconds};
    setrlimit(RLIMIT_CPU, &time);
  }

  static void send(std::string_view bytes, const int end)
  {
    while (!bytes.empty())
      if (const ssize_t count = write(end, bytes.data(), bytes.size()); count > 0)
        bytes.remove_prefix(count);
      else if (errno != EINTR)
        return;
  }

  static std::string receive(const int end)
  {
    std::string bytes;
    std::array<char, 65536> buffer = {};
    while (true)
      if (const ssize_t count = ::read(end, buffer.data(), buffer.size()); count > 0)
        bytes.append(buffer.data(), count);
      else if (count == 0 || errno != EINTR)
        return bytes;
  }
};
} // namespace residua::readers
