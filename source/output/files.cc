#include "output/files.h"

#include <residua/errors.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>
#include <random>
#include <regex>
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

std::filesystem::path draft_of(const std::filesystem::path &path)
{
  // The clock keeps runs apart even where the device is a poor one.
  static std::mt19937_64 numbers((std::uint64_t(std::random_device()()) << 32) ^
                                 std::chrono::system_clock::now().time_since_epoch().count());
  return fmt::format("{}.{:016x}.part", path.string(), numbers());
}

void remove_drafts(const std::filesystem::path &folder)
{
  static const std::regex draft(R"(.*\.[0-9a-f]{16}\.part)");
  std::error_code ignored;
  for (const auto &entry : std::filesystem::directory_iterator(folder, ignored))
    if (std::regex_match(entry.path().filename().string(), draft))
      std::filesystem::remove_all(entry, ignored);
}

void write_whole_file(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &content)
{
  const std::filesystem::path draft = draft_of(path);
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
