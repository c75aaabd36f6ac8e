#include "output/folder_claim.h"

#include "output/files.h"
#include "output/shared_folder.h"

#include <residua/errors.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <optional>
#include <regex>
#include <sstream>

namespace residua
{
namespace
{
namespace fs = std::filesystem;

constexpr const char *lock_name = ".residua";

bool is_result(const fs::directory_entry &entry, const std::set<std::string> &listed)
{
  static const std::regex folders("solution|checkpoint|started-from|level-[0-9]+|value-[0-9.]+");
  static const std::regex files(
      R"(log\.txt|parameters\.prm|summary\.json|report\.html|solution\.pvd|)"
      R"((statistics|convergence|line|wall-.*)\.csv|.*\.(csv|json|prm|html|pvd)\.part)");
  const std::string name = entry.path().filename();
  if (entry.is_directory())
    return std::regex_match(name, folders);
  return entry.is_regular_file() && (listed.count(name) > 0 || std::regex_match(name, files));
}

/// Nothing if it cannot be read.
std::optional<std::string> content_of(const int file)
{
  std::string content;
  std::array<char, 4096> block = {};
  ssize_t count = 0;
  while ((count = read(file, block.data(), block.size())) > 0)
    content.append(block.data(), count);
  return count == 0 ? std::optional(content) : std::nullopt;
}

/// Makes the first of stem1, stem2, ... that does not exist.
fs::path make_numbered_folder(const std::string &stem, std::error_code &error)
{
  for (unsigned number = 1;; ++number)
    if (fs::path path = stem + std::to_string(number);
        !fs::exists(path, error) && (fs::create_directory(path, error) || error))
      return path;
}
} // namespace

FolderClaim::FolderClaim(fs::path folder_)
  : folder(std::move(folder_))
{
  refresh_lookups(folder);
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw_cannot_write(folder, error);
  lock = open((folder / lock_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock < 0)
    throw_cannot_write(folder / lock_name, {errno, std::generic_category()});
  // SMB may answer EACCES. A file system without locks gives another error, and cannot be guarded.
  if (flock(lock, LOCK_EX | LOCK_NB) != 0 && (errno == EWOULDBLOCK || errno == EACCES))
  {
    close(lock);
    throw InputError("another run is writing to '" + folder.string() +
                     "'. Wait for it, or choose another folder with --output.");
  }
  const std::optional<std::string> content = content_of(lock);
  if (!content)
  {
    error = {errno, std::generic_category()};
    close(lock);
    throw_cannot_write(folder / lock_name, error);
  }
  std::istringstream list(*content);
  for (std::string name; std::getline(list, name);)
    names.insert(name);
  remove_drafts(folder);
}

FolderClaim::~FolderClaim()
{
  close(lock);
}

bool FolderClaim::holds_a_run(const fs::path &folder)
{
  refresh_lookups(folder);
  std::error_code ignored;
  return fs::exists(folder / lock_name, ignored) || fs::exists(folder / "checkpoint", ignored);
}

void FolderClaim::add(const std::string &name)
{
  if (names.count(name) > 0)
    return;
  const std::string line = name + "\n";
  const off_t end = lseek(lock, 0, SEEK_END);
  if (const ssize_t count = write(lock, line.data(), line.size());
      count != static_cast<ssize_t>(line.size()))
  {
    const std::error_code cause(count < 0 ? errno : ENOSPC, std::generic_category());
    // Half a name could be that of a user's file.
    [[maybe_unused]] const int status = ftruncate(lock, end);
    throw_cannot_write(folder / lock_name, cause);
  }
  names.insert(name);
}

fs::path FolderClaim::move_results_aside()
{
  std::vector<fs::path> results;
  bool has_others = false;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder))
    if (is_result(entry, names))
      results.push_back(entry.path());
    else
      has_others = has_others || entry.path().filename() != lock_name;
  if (results.empty())
    return {};
  // If this is cut short, no checkpoint stays behind without its tables.
  std::partition(results.begin(), results.end(),
                 [](const fs::path &path) { return path.filename() == "checkpoint"; });

  std::error_code error;
  const auto move_to = [&](const std::string &stem)
  {
    fs::path place = make_numbered_folder(stem, error);
    for (const fs::path &result : results)
      if (!error)
        fs::rename(result, place / result.filename(), error);
    if (std::error_code is_not_empty; error)
      fs::remove(place, is_not_empty);
    return place;
  };
  fs::path place;
  if (!has_others && !fs::equivalent(folder, "."))
    place = move_to(fs::canonical(folder).string() + ".");
  if (place.empty() || error)
    place = move_to(folder / "previous-");
  if (error)
    throw_cannot_write(place, error);
  return fs::proximate(place);
}
} // namespace residua
