#pragma once

#include "gmsh_file.h"

#include <gmsh.h>

#include <clocale>
#include <cstdio>
#include <memory>
#include <string>

namespace residua::readers
{
/// Keeps Gmsh's library running, silently and without the user's Gmsh settings.
class GmshSession
{
public:
  GmshSession()
    : locale(std::setlocale(LC_ALL, nullptr))
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("Mesh.PartitionCreateTopology", 0);
    gmsh::option::setNumber("Mesh.IgnorePeriodicity", 0);
  }

  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;

  ~GmshSession()
  {
    gmsh::clear();
    gmsh::finalize();
    std::setlocale(LC_ALL, locale.c_str());
  }

private:
  /// The program's own, which Gmsh replaces.
  std::string locale;
};

using FileHandle = std::unique_ptr<std::FILE, int (*)(std::FILE *)>;

inline std::string alias_of(const FileHandle &file)
{
  return "/proc/self/fd/" + std::to_string(fileno(file.get()));
}

/// The file, or a temporary copy without the byte-order mark or comments before its header.
inline FileHandle from_header_on(const std::string &path)
{
  std::ifstream original = open_file(path);
  skip_leading_comments(original);
  if (original.tellg() == 0)
    return {std::fopen(path.c_str(), "rb"), std::fclose};
  FileHandle copy(std::tmpfile(), std::fclose);
  if (copy)
    std::ofstream(alias_of(copy), std::ios::binary) << original.rdbuf();
  return copy;
}

/// Runs calls of Gmsh, and turns what they throw into an InputError. That is a string up to Gmsh
/// 4.8, and a standard exception later. In its text, `path` replaces `alias`.
template <typename Action>
auto with_gmsh_errors(const std::string &path, const std::string &alias, const Action &action)
{
  std::string message;
  try
  {
    return action();
  }
  catch (const InputError &)
  {
    throw;
  }
  catch (const std::string &text)
  {
    message = text;
  }
  catch (const std::exception &error)
  {
    message = error.what();
  }
  if (const std::size_t start = message.find(alias); start != std::string::npos)
    message.replace(start, alias.size(), path);
  throw InputError({path}, "Gmsh cannot read the file: " + message + ".");
}

/// Makes a mesh file Gmsh's model. Gmsh would run NAME.opt as a script after reading NAME, so it
/// gets a name that can have no such neighbor.
inline void open_in_gmsh(const std::string &path)
{
  const FileHandle file = from_header_on(path);
  if (!file)
    throw InputError({path}, "cannot open the file.");
  const std::string alias = alias_of(file);
  with_gmsh_errors(path, alias,
                   [&]
                   {
                     gmsh::clear();
                     gmsh::merge(alias);
                   });
}
} // namespace residua::readers
