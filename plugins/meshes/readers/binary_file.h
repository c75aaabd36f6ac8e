#pragma once

#include "line_reader.h"

#include <cstdint>

namespace residua::readers
{
/// A file that a library reads, with checks of the numbers that it gives.
class BinaryFile
{
public:
  explicit BinaryFile(std::string name)
    : name(std::move(name))
  {
    open_file(this->name).read(head.data(), static_cast<std::streamsize>(head.size()));
    bytes = std::filesystem::file_size(this->name);
  }

  const std::string &path() const { return name; }

  /// One that no library takes for a web address.
  std::string plain_path() const { return std::filesystem::canonical(name); }

  std::string_view start() const { return {head.data(), head.size()}; }

  bool is_hdf5() const { return starts_with(start(), "\x89HDF"); }

  [[noreturn]] void fail(const std::string &cause) const { throw InputError({name}, cause); }

  [[noreturn]] void fail_in(const std::string &library, const std::string_view complaint) const
  {
    fail("the file is cut off or malformed. The " + library +
         " library says: " + printable(trimmed(complaint)));
  }

  /// Checked before anything of that size is allocated. Data may be compressed, or linked in.
  std::size_t count(const std::int64_t number) const
  {
    constexpr std::uintmax_t always_plausible = 1 << 25;
    if (number < 0 || static_cast<std::uintmax_t>(number) > always_plausible + 100 * bytes)
      fail("the file is damaged: the count " + std::to_string(number) + " is wrong.");
    return number;
  }

  /// From 0, for the number from 1 by which `user` refers to one of so many things.
  std::size_t index(const std::int64_t number, const std::size_t things, const std::string &noun,
                    const std::string &user) const
  {
    if (number < 1 || static_cast<std::size_t>(number) > things)
      fail(user + " has the " + noun + " " + std::to_string(number) + ", which does not exist.");
    return number - 1;
  }

private:
  std::string name;
  std::array<char, 32> head = {};
  std::uintmax_t bytes = 0;
};
} // namespace residua::readers
