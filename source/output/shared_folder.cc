#include "output/shared_folder.h"

#include "base/shared_failure.h"
#include "output/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <thread>

namespace residua
{
namespace fs = std::filesystem;

void refresh_lookups(const fs::path &folder)
{
  // Opening a folder fetches its time of change, and a new one drops what was known of its entries.
  fs::path path;
  for (const fs::path &name : fs::path(".") / folder)
    if (const int opened = open((path /= name).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        opened >= 0)
      close(opened);
}

void await_folder(const fs::path &folder, const Communicator &ranks,
                  const std::function<bool()> &is_in_sight, const std::chrono::seconds patience)
{
  const auto end = std::chrono::steady_clock::now() + patience;
  together(ranks,
           [&]
           {
             while (!is_in_sight())
             {
               if (std::chrono::steady_clock::now() >= end)
                 throw ComputationError(fmt::format(
                     "rank {} does not see what rank 0 has in '{}'. Choose a folder that all "
                     "machines share, with --output.",
                     ranks.rank(), folder.string()));
               refresh_lookups(folder);
               std::this_thread::sleep_for(std::chrono::milliseconds(100));
             }
           });
}

fs::path make_shared_draft(const fs::path &path, const Communicator &ranks)
{
  fs::path draft = ranks.first_text(ranks.rank() == 0 ? draft_of(path) : "");
  std::error_code error;
  together(ranks,
           [&]
           {
             if (ranks.rank() == 0 && !fs::create_directories(draft, error))
               throw_cannot_write(path, error);
           });
  await_folder(path.parent_path(), ranks, [&] { return fs::exists(draft, error); });
  return draft;
}
} // namespace residua
