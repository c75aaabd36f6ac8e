#pragma once

#include <residua/plugin.h>

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace residua
{
/// A point or a direction. Entries beyond the dimension are 0.
using Coordinates = std::array<double, 3>;

/// A mesh as plain data. Every generator and file reader gives one; the core checks it.
struct MeshDescription
{
  /// A boundary or a material. Users refer to it by name or by id.
  struct Group
  {
    int id = 0;
    std::string name;
  };

  /// An interval, quadrilateral or hexahedron.
  struct Cell
  {
    /// The corners in lexicographic order: the first reference direction runs fastest.
    std::vector<std::size_t> nodes;
    /// The cell's number in its file, for messages.
    std::size_t label = 0;
  };

  /// A face that belongs to a named boundary.
  struct Face
  {
    /// The corners, in any order.
    std::vector<std::size_t> nodes;
    /// An index into `boundaries`.
    std::size_t boundary = 0;
  };

  int dimension = 0;
  std::vector<Coordinates> nodes;
  std::vector<Cell> cells;
  std::vector<Face> faces;
  std::vector<Group> boundaries;
};

/// Selected by `Mesh/Generator`.
class MeshGenerator : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::mesh_generator;

  virtual MeshDescription generate() const = 0;
};

/// Selected by the name and content of `Mesh/File`.
class MeshReader : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::mesh_reader;

  virtual bool reads(const std::string &path) const = 0;

  /// Throws InputError for a faulty file.
  virtual MeshDescription read(const std::string &path) const = 0;
};
} // namespace residua
