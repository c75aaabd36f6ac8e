#pragma once

#include "line_reader.h"

/// Tells the files that one reader takes if it is built, and another explains if not.
namespace residua::readers
{
inline bool is_vtk(const std::string &path)
{
  return has_extension(path, {".vtk", ".vtu"});
}

inline bool is_cgns(const std::string &path)
{
  return extension_of(path) == ".cgns";
}

inline bool is_exodus(const std::string &path)
{
  return has_extension(path, {".exo", ".e", ".g", ".gen", ".ex2", ".exii", ".exoii", ".ex2v2"});
}

/// Fluent's meshes share their extension with Gmsh's, but start with a parenthesis.
inline bool is_fluent(const std::string &path)
{
  if (has_extension(path, {".gz", ".h5"}))
  {
    const std::string stem = std::filesystem::path(path).stem();
    return extension_of(stem) == ".cas" ||
           (extension_of(stem) == ".msh" && extension_of(path) == ".h5");
  }
  if (extension_of(path) != ".msh")
    return extension_of(path) == ".cas";
  std::ifstream file(path, std::ios::binary);
  skip_byte_order_mark(file);
  return (file >> std::ws).peek() == '(';
}
} // namespace residua::readers
