#include "output/files.h"

#include <residua/errors.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>

namespace residua
{
namespace
{
std::error_code last_error()
{
  return {errno == 0 ? EIO : errno, std::generic_category()};
}
} // namespace

void throw_cannot_write(const std::filesystem::path &path, const std::error_code &cause)
{
  throw ComputationError(fmt::format("cannot write '{}': {}. Check the disk and the folder's "
                                     "permissions, or choose another folder with --output.",
                                     path.string(), cause.message()));
}

std::string read_whole_file(const std::filesystem::path &path)
{
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

void write_whole_file(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &content)
{
  const std::filesystem::path draft = path.string() + ".part";
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (!error)
  {
    std::ofstream file(draft, std::ios::binary);
    if (file)
    {
      content(file);
      file.close();
    }
    if (file)
      std::filesystem::rename(draft, path, error);
    else
      error = last_error();
  }
  if (!error)
    return;
  std::error_code ignored;
  std::filesystem::remove(draft, ignored);
  throw_cannot_write(path, error);
}

void write_whole_file(const std::filesystem::path &path, const std::string &text)
{
  write_whole_file(path, [&](std::ostream &out) { out << text; });
}

void append_to_file(const std::filesystem::path &path, const std::string &text)
{
  std::error_code is_new;
  const std::uintmax_t size = std::filesystem::file_size(path, is_new);
  std::ofstream file(path, std::ios::binary | std::ios::app);
  file << text;
  file.close();
  if (file)
    return;
  const std::error_code cause = last_error();
  std::error_code ignored;
  std::filesystem::resize_file(path, is_new ? 0 : size, ignored);
  throw_cannot_write(path, cause);
}

void flush_to_disk(const std::filesystem::path &path)
{
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  // Some file systems cannot flush a folder.
  const bool has_failed = file < 0 || (fsync(file) != 0 && errno != EINVAL);
  const std::error_code cause = last_error();
  if (file >= 0)
    close(file);
  if (has_failed)
    throw_cannot_write(path, cause);
}
} // namespace residua
