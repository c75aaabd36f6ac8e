// Preloaded into the program, this plays a network file system for the paths that start with `o/`.
// The calls go to the file `calls`, as lines "RANK CALL PATH". As on SMB, the locked `.residua`
// cannot be used through a second descriptor. Variables of the environment add faults:
//
//   MOCK_STALE=NAME MOCK_MOVED=PLACE  For a second, the ranks but 0 find PLACE under NAME.
//   MOCK_KILL=TEXT                    A process dies as it renames something to a name with TEXT.
//   MOCK_LOSE=TEXT                    A file that is renamed to such a name loses its content.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>

namespace
{
std::string variable(const char *name, const char *fallback = "")
{
  const char *const value = std::getenv(name);
  return value != nullptr ? value : fallback;
}

bool is_named_by(const char *name, const std::string &path)
{
  return !variable(name).empty() && path.find(variable(name)) != std::string::npos;
}

bool is_barred(const std::string &path)
{
  static bool is_open = false;
  if (path != "o/.residua" || !std::exchange(is_open, true))
    return false;
  errno = EACCES;
  return true;
}

/// Notes the call, and returns where the path leads.
std::string look_up(const char *call, const std::string &path)
{
  if (path.rfind("o/", 0) != 0)
    return path;
  const std::string rank = variable("OMPI_COMM_WORLD_RANK", "0");
  const int log = openat(AT_FDCWD, "calls", O_WRONLY | O_CREAT | O_APPEND, 0666);
  dprintf(log, "%s %s %s\n", rank.c_str(), call, path.c_str());
  close(log);

  const std::string stale = variable("MOCK_STALE");
  if (rank == "0" || stale.empty() || path.rfind(stale, 0) != 0)
    return path;
  static const auto expiry = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  return std::chrono::steady_clock::now() < expiry
             ? variable("MOCK_MOVED") + path.substr(stale.size())
             : path;
}
} // namespace

// The C library's declarations have reserved names for their parameters.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C"
{
  FILE *fopen64(const char *path, const char *mode)
  {
    const std::string place = look_up(*mode == 'w' ? "create" : "open", path);
    const auto real = reinterpret_cast<decltype(&fopen64)>(dlsym(RTLD_NEXT, "fopen64"));
    return is_barred(path) ? nullptr : real(place.c_str(), mode);
  }

  int open(const char *path, const int flags, ...)
  {
    std::va_list rest;
    va_start(rest, flags);
    const int mode = (flags & O_CREAT) != 0 ? va_arg(rest, int) : 0;
    va_end(rest);
    return is_barred(path) ? -1 : openat(AT_FDCWD, look_up("open", path).c_str(), flags, mode);
  }

  int stat(const char *path, struct stat *result) noexcept
  {
    return fstatat(AT_FDCWD, look_up("stat", path).c_str(), result, 0);
  }

  int mkdir(const char *path, const mode_t mode) noexcept
  {
    return mkdirat(AT_FDCWD, look_up("create", path).c_str(), mode);
  }

  int rename(const char *from, const char *to) noexcept
  {
    if (is_named_by("MOCK_KILL", to))
      std::raise(SIGKILL);
    if (is_named_by("MOCK_LOSE", to) && truncate(from, 0) != 0)
      return -1;
    return renameat(AT_FDCWD, look_up("rename", from).c_str(), AT_FDCWD,
                    look_up("replace", to).c_str());
  }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
