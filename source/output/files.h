#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace residua
{
/// Empty if it cannot be read.
std::string read_whole_file(const std::filesystem::path &path);

/// A name PATH.NUMBER.part under which to write until all is whole. It is new each time, since on a
/// network file system a used name may still lead to what was renamed.
std::filesystem::path draft_of(const std::filesystem::path &path);

/// Removes those that killed runs have left in the folder.
void remove_drafts(const std::filesystem::path &folder);

/// Makes the file's folder, writes a draft and renames it, so that nobody sees half a file and a
/// failure leaves the old one. Throws ComputationError, which names the file.
void write_whole_file(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &content);
void write_whole_file(const std::filesystem::path &path, const std::string &text);

/// Adds all of the text to the file, or none of it and throws.
void append_to_file(const std::filesystem::path &path, const std::string &text);

/// Returns once a file, or a folder's list, is on the disk.
void flush_to_disk(const std::filesystem::path &path);

[[noreturn]] void throw_cannot_write(const std::filesystem::path &path,
                                     const std::error_code &cause);
} // namespace residua
