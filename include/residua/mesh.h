#pragma once

#include <residua/plugin.h>

#include <array>
#include <cstddef>
#include <optional>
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

  /// The reference cells. `box` is [0,1]^d. `simplex` has a corner at the origin and one at the
  /// end of each unit vector. `prism` is the 2D simplex times [0,1].
  enum class Shape
  {
    box,
    simplex,
    prism
  };

  /// Where the nodes of a kind of curved cell lie in its reference cell.
  struct NodeLayout
  {
    /// The polynomial degree along an edge.
    int order = 1;
    /// In any order, with the corners among them. With fewer than the complete polynomials need,
    /// the cell is of the serendipity type.
    std::vector<Coordinates> reference_nodes;
  };

  struct Cell
  {
    /// With a layout, in its order. Without, the corners, in the lexicographic order of their
    /// reference coordinates: the first direction runs fastest.
    std::vector<std::size_t> nodes;
    /// The cell's number in its file, for messages.
    std::size_t label = 0;
    Shape shape = Shape::box;
    /// An index into `materials`, unless that is empty.
    std::size_t material = 0;
    /// An index into `layouts`.
    std::optional<std::size_t> layout = std::nullopt;
    /// How far its faces lie from the true shape, if that is known. The claimed error counts it.
    double deviation = 0.;
  };

  /// A face that belongs to a named boundary. One that is in several is listed for each.
  struct Face
  {
    /// The corners, in any order.
    std::vector<std::size_t> nodes;
    /// An index into `boundaries`.
    std::size_t boundary = 0;
  };

  /// Two parts of the boundary that the file calls periodic, as pairs of nodes: one on the first
  /// part, and its image on the second. All corners of their faces are among them.
  using Seam = std::vector<std::array<std::size_t, 2>>;

  int dimension = 0;
  std::vector<Coordinates> nodes;
  std::vector<Cell> cells;
  std::vector<Face> faces;
  std::vector<Group> boundaries;
  std::vector<Group> materials;
  std::vector<NodeLayout> layouts;
  std::vector<Seam> seams;
  /// What a file holds and its reader did not use, in a few words each. The run prints them.
  std::vector<std::string> skipped = {};
  /// Sentences for the run's introduction.
  std::vector<std::string> remarks = {};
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
