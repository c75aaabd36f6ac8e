#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace residua
{
/// One process's hold on an output folder. It is a lock on the file `.residua`, which ends with the
/// process, and that file lists what runs have written beside it. On SMB the lock bars every other
/// descriptor, even of this process, so the list is read and written through the lock's own.
class FolderClaim
{
public:
  /// Makes the folder. Throws InputError if another run holds it, and ComputationError if it cannot
  /// be written.
  explicit FolderClaim(std::filesystem::path folder);
  FolderClaim(const FolderClaim &) = delete;
  FolderClaim &operator=(const FolderClaim &) = delete;
  ~FolderClaim();

  static bool holds_a_run(const std::filesystem::path &folder);

  /// Notes a file of this run's.
  void add(const std::string &name);

  /// Moves earlier results to FOLDER.N, or to FOLDER/previous-N if other files lie among them.
  /// Returns that place, or nothing if there were none.
  std::filesystem::path move_results_aside();

private:
  std::filesystem::path folder;
  int lock = -1;
  std::set<std::string> names;
};
} // namespace residua
