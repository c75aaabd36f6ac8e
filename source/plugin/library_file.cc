#include "plugin/library_file.h"

#include <residua/errors.h>

#include <link.h>

#include <cstring>
#include <fstream>

namespace residua
{
namespace
{
template <typename Entry>
Entry read_at(std::istream &file, const std::size_t offset)
{
  Entry entry = {};
  if (!file.seekg(static_cast<std::streamoff>(offset))
           .read(reinterpret_cast<char *>(&entry), sizeof entry))
    throw InputError("the file is cut off");
  return entry;
}
} // namespace

std::vector<std::string> needed_libraries(const std::filesystem::path &path)
{
  std::ifstream file(path, std::ios::binary);
  ElfW(Ehdr) header = {};
  if (!file.read(reinterpret_cast<char *>(&header), sizeof header) ||
      std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_shentsize != sizeof(ElfW(Shdr)))
    return {};

  // The table of sections ends the file.
  const auto section = [&](const std::size_t number)
  { return read_at<ElfW(Shdr)>(file, header.e_shoff + number * sizeof(ElfW(Shdr))); };
  std::vector<std::string> names;
  for (unsigned number = 0; number < header.e_shnum; ++number)
    if (const auto table = section(number); table.sh_type == SHT_DYNAMIC)
      for (std::size_t offset = 0; offset < table.sh_size; offset += sizeof(ElfW(Dyn)))
        if (const auto entry = read_at<ElfW(Dyn)>(file, table.sh_offset + offset);
            entry.d_tag == DT_NEEDED)
        {
          const std::size_t start = section(table.sh_link).sh_offset + entry.d_un.d_val;
          std::getline(file.seekg(static_cast<std::streamoff>(start)), names.emplace_back(), '\0');
        }
  return names;
}
} // namespace residua
