#pragma once

#include "line_reader.h"
#include "skipped.h"

#include <cstdint>
#include <unordered_set>

namespace residua::readers
{
/// Moves past a text if it comes next. Reads no further, whatever the file holds.
inline bool take(std::istream &file, const std::string &text)
{
  const std::streampos before = file.tellg();
  std::string start(text.size(), ' ');
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  if (start == text)
    return true;
  file.clear();
  file.seekg(before);
  return false;
}

/// Moves past the blank lines and $Comments sections that may open a file, and counts their lines.
inline unsigned skip_leading_comments(std::istream &file)
{
  unsigned lines = 0;
  while (true)
    if (take(file, "\n") || take(file, "\r\n"))
      ++lines;
    else if (!take(file, "$Comments"))
      return lines;
    else
      for (std::string line; trimmed(line) != "$EndComments" && std::getline(file, line);)
        ++lines;
}

inline bool starts_as_mesh(std::istream &file)
{
  skip_leading_comments(file);
  return take(file, "$MeshFormat");
}

/// Gmsh allocates what a section announces in its first two numbers.
inline void check_counts(const std::string &line, const std::uintmax_t file_size,
                         const Location &where)
{
  const Fields words = words_of(line);
  for (std::size_t word = 0; word < std::min<std::size_t>(words.size(), 2); ++word)
    if (const auto count = parsed<std::size_t>(words[word]); !count || *count > file_size)
      throw InputError(where,
                       "the file is cut off, or the count " + excerpt(words[word]) + " is wrong.");
}

/// For text in format 2, where Gmsh may crash on an element whose node is missing.
inline void check_element_nodes(const std::string &path)
{
  LineReader lines(path, "//");
  std::unordered_set<std::size_t> nodes;
  while (lines.advance())
  {
    if (lines.line() == "$Comments")
      while (lines.advance() && lines.line() != "$EndComments")
        ;
    const bool defines_nodes = lines.line() == "$Nodes" || lines.line() == "$ParametricNodes";
    if (!defines_nodes && lines.line() != "$Elements")
      continue;
    lines.advance(); // The count.
    while (lines.advance() && lines.line().front() != '$')
      if (const Fields words = words_of(lines.line()); defines_nodes)
        nodes.insert(lines.number<std::size_t>(words, 0));
      else
        for (std::size_t word = 3 + lines.number<std::size_t>(words, 2); word < words.size();
             ++word)
          if (nodes.count(lines.number<std::size_t>(words, word)) == 0)
            lines.fail("there is no node " + std::string(words[word]) + ".");
  }
}

/// Lists the section that this line ends, unless it describes the mesh.
inline void note_section(const std::string_view line, Skipped &skipped)
{
  static const std::set<std::string_view> used = {
      "MeshFormat", "Comments", "PhysicalNames",   "Entities", "PartitionedEntities",
      "Nodes",      "Elements", "ParametricNodes", "Periodic"};
  const std::string_view name = trimmed(line).substr(std::string_view("$End").size());
  if (used.count(name) == 0)
    skipped.add("sections", "$" + std::string(name));
}

/// Gmsh runs a file without the header as a script, and may crash on one that is cut off.
/// Returns the version of the format.
inline double check_gmsh_file(const std::string &path, Skipped &skipped)
{
  if (extension_of(path) == ".geo")
    throw InputError({path}, "a .geo file is a script, not a mesh. Mesh it with 'gmsh -2 FILE.geo' "
                             "(-3 in 3D), and name the .msh file here.");
  std::ifstream file = open_file(path);
  double version = 0;
  bool binary = false;
  file.imbue(std::locale::classic());
  unsigned number = skip_leading_comments(file) + 2;
  if (!starts_as_mesh(file) || !(file >> version >> binary))
    throw InputError({path}, "this is not a Gmsh mesh: it does not start with $MeshFormat and a "
                             "version. Save it from Gmsh in format 4.1 or 2.2.");

  const std::uintmax_t size = std::filesystem::file_size(path);
  bool has_elements = false;
  std::string last_line;
  for (std::string line; std::getline(file, line); ++number)
  {
    if (trimmed(line).empty())
      continue;
    if (starts_with(line, "$End"))
      note_section(line, skipped);
    has_elements = has_elements || starts_with(line, "$EndElements");
    if ((version < 3 || !binary) &&
        (trimmed(last_line) == "$Nodes" || trimmed(last_line) == "$Elements"))
      check_counts(line, size, {path, number});
    last_line.swap(line);
  }
  if (!has_elements || !starts_with(last_line, "$End"))
    throw InputError({path}, has_elements ? "the file is cut off: its last section does not end."
                                          : "the file is cut off, or was saved before meshing: it "
                                            "has no complete $Elements section.");
  if (version < 3 && !binary)
    check_element_nodes(path);
  return version;
}
} // namespace residua::readers
