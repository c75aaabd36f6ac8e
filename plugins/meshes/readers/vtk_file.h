#pragma once

#include "line_reader.h"

#include <limits>
#include <sstream>

namespace residua::readers
{
/// The content of a VTK file, checked for the faults that VTK would pass over or crash on.
class VtkFile
{
public:
  explicit VtkFile(const std::string &path)
    : path(path)
  {
    std::ostringstream stream;
    stream << open_file(path).rdbuf();
    text = stream.str();
    if (text.size() > std::numeric_limits<int>::max())
      fail(0, "VTK files of more than 2 GB are not supported.");
    if (is_legacy())
      check_legacy_counts();
    else if (text.find("<VTKFile") != std::string::npos)
      check_xml();
    else
      fail(0, "the file is empty, cut off or not a VTK file: it starts with neither '# vtk "
              "DataFile' nor '<VTKFile'.");
  }

  bool is_legacy() const { return starts_with(lower_case(text.substr(0, 20)), "# vtk datafile"); }

  const std::string &content() const { return text; }

private:
  [[noreturn]] void fail(const std::size_t offset, const std::string &cause) const
  {
    const auto line = static_cast<unsigned>(std::count(text.data(), text.data() + offset, '\n'));
    throw InputError({path, line + 1}, cause);
  }

  void check_count(const std::size_t offset, const std::string_view count,
                   const std::size_t most) const
  {
    const std::optional<std::size_t> number = parsed<std::size_t>(count);
    if (!number || *number > most)
      fail(offset, "the file is cut off, or the count " + excerpt(count) + " is wrong.");
  }

  void check_xml() const
  {
    if (text.rfind("</VTKFile>") == std::string::npos)
      fail(text.size(), "the file is cut off: it does not end with </VTKFile>.");
    constexpr std::size_t best_compression = 100;
    for (const std::string_view name :
         {"NumberOfPoints=\"", "NumberOfCells=\"", "NumberOfComponents=\""})
      for (std::size_t at = 0; (at = text.find(name, at)) != std::string::npos;)
      {
        at += name.size();
        check_count(at, trimmed(text.substr(at, text.find('"', at) - at)),
                    best_compression * text.size());
      }
  }

  void check_legacy_counts() const
  {
    const Fields counted = {"points",     "cells",     "polygons",   "lines",     "vertices",
                            "cell_types", "cell_data", "point_data", "dimensions"};
    const Fields cell_lists = {"cells", "polygons", "lines", "vertices"};
    bool binary = false;
    for (std::size_t start = 0, end = 0, line = 1; start < text.size(); start = end + 1, ++line)
    {
      end = std::min(text.find('\n', start), text.size());
      if (line < 3 || std::isalpha(static_cast<unsigned char>(text[start])) == 0)
        continue;
      const Fields words = words_of(std::string_view(text).substr(start, end - start));
      const std::string keyword = lower_case(words[0]);
      binary = binary || (line == 3 && keyword == "binary");
      if (std::find(counted.begin(), counted.end(), keyword) == counted.end())
        continue;
      check_count(start, words.size() > 1 ? words[1] : "", text.size());
      if (std::find(cell_lists.begin(), cell_lists.end(), keyword) == cell_lists.end())
        continue;
      check_count(start, words.size() > 2 ? words[2] : "", text.size());
      const std::string_view rest = std::string_view(text).substr(std::min(end + 1, text.size()));
      if (!starts_with(lower_case(trimmed(rest).substr(0, 7)), "offsets") &&
          !cells_fill_list(rest, binary, parsed<std::size_t>(words[1]).value_or(0),
                           parsed<std::size_t>(words[2]).value_or(0)))
        fail(start, "the file is cut off, or its list of cells does not match these counts.");
    }
  }

  /// Before version 5, each cell is its number of nodes and then those.
  static bool cells_fill_list(std::string_view list, const bool binary, std::size_t cells,
                              const std::size_t size)
  {
    std::size_t nodes_left = 0;
    for (std::size_t entry = 0; entry < size; ++entry)
    {
      const std::optional<std::size_t> number = binary ? take_binary(list) : take_word(list);
      if (!number || (nodes_left == 0 && cells-- == 0))
        return false;
      nodes_left = nodes_left == 0 ? *number : nodes_left - 1;
    }
    return cells == 0 && nodes_left == 0;
  }

  static std::optional<std::size_t> take_word(std::string_view &list)
  {
    list = trimmed(list);
    const std::string_view word = list.substr(0, list.find_first_of(blanks));
    list.remove_prefix(word.size());
    return parsed<std::size_t>(word);
  }

  /// Four bytes, the highest first.
  static std::optional<std::size_t> take_binary(std::string_view &list)
  {
    if (list.size() < 4)
      return std::nullopt;
    std::size_t number = 0;
    for (const char byte : list.substr(0, 4))
      number = 256 * number + static_cast<unsigned char>(byte);
    list.remove_prefix(4);
    return number;
  }

  std::string path;
  std::string text;
};
} // namespace residua::readers
