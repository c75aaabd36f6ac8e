#pragma once

#include "base/communicator.h"

#include <chrono>
#include <filesystem>
#include <functional>

// A client of a network file system remembers what a name stood for, on NFS for up to a minute. It
// may then reach a folder that another machine has since moved away. So before the ranks share a
// folder, each must find something in it that only the present one has.

namespace residua
{
/// Asks this machine to look up the names in the folder, and those that lead to it, anew.
void refresh_lookups(const std::filesystem::path &folder);

/// Returns once `is_in_sight` holds on every rank. Throws SharedFailure if the patience runs out.
void await_folder(const std::filesystem::path &folder, const Communicator &ranks,
                  const std::function<bool()> &is_in_sight,
                  std::chrono::seconds patience = std::chrono::seconds(90));

/// Has rank 0 make a folder draft_of(path), and returns it once every rank finds it there. Throws
/// SharedFailure.
std::filesystem::path make_shared_draft(const std::filesystem::path &path,
                                        const Communicator &ranks);
} // namespace residua
