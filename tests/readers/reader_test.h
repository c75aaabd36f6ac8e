#pragma once

#include "parameters/parameter_file.h"
#include "plugin/registry.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <residua/mesh.h>

#include <map>
#include <numeric>
#include <set>
#include <sstream>

namespace residua
{
inline std::string replaced(std::string text, const std::string &part,
                            const std::string &replacement)
{
  for (std::size_t at = text.find(part); at != std::string::npos;
       at = text.find(part, at + replacement.size()))
    text.replace(at, part.size(), replacement);
  return text;
}

inline std::string name_of(const MeshDescription::Group &group)
{
  return group.name.empty() ? std::to_string(group.id) : group.name;
}

using Points = std::vector<Coordinates>;

inline Points points_of(const MeshDescription &mesh, const std::vector<std::size_t> &nodes)
{
  Points points;
  points.reserve(nodes.size());
  for (const std::size_t node : nodes)
    points.push_back(mesh.nodes.at(node));
  return points;
}

/// The corners of the faces of each boundary.
using Boundaries = std::map<std::string, std::set<Coordinates>>;

inline Boundaries boundaries_of(const MeshDescription &mesh)
{
  Boundaries boundaries;
  for (const MeshDescription::Face &face : mesh.faces)
    for (const Coordinates &corner : points_of(mesh, face.nodes))
      boundaries[name_of(mesh.boundaries.at(face.boundary))].insert(corner);
  return boundaries;
}

inline std::string material_of(const MeshDescription &mesh, const std::size_t cell)
{
  return name_of(mesh.materials.at(mesh.cells.at(cell).material));
}

/// Each node of a cell with a layout must be the affine image of its reference node.
inline void expect_affine_cells(const MeshDescription &mesh, const int order)
{
  ASSERT_FALSE(mesh.cells.empty());
  for (const MeshDescription::Cell &cell : mesh.cells)
  {
    const MeshDescription::NodeLayout &layout = mesh.layouts.at(cell.layout.value_or(-1));
    EXPECT_EQ(layout.order, order);
    const Points points = points_of(mesh, cell.nodes);
    ASSERT_EQ(layout.reference_nodes.size(), points.size());
    std::map<Coordinates, Coordinates> images;
    for (std::size_t node = 0; node < points.size(); ++node)
      images[layout.reference_nodes[node]] = points[node];
    ASSERT_EQ(images.size(), points.size());
    const Coordinates origin = images.at({});
    for (auto [reference, rest] : images)
    {
      for (int axis = 0; axis < mesh.dimension; ++axis)
      {
        Coordinates unit = {};
        unit[axis] = 1;
        for (int i = 0; i < 3; ++i)
          rest[i] -= reference[axis] * (images.at(unit)[i] - origin[i]);
      }
      for (int i = 0; i < 3; ++i)
        EXPECT_NEAR(rest[i], origin[i], 1e-9);
    }
  }
}

/// A word such as "120" holds the x, y and z of a point.
inline Points points_named(const std::string &words)
{
  Points points;
  std::istringstream stream(words);
  for (std::string word; stream >> word;)
  {
    Coordinates &point = points.emplace_back();
    for (std::size_t axis = 0; axis < word.size(); ++axis)
      point.at(axis) = word[axis] - '0';
  }
  return points;
}

inline std::set<Coordinates> corners_named(const std::string &words)
{
  const Points points = points_named(words);
  return {points.begin(), points.end()};
}

inline std::vector<double> along(const int axis, const Points &points)
{
  std::vector<double> x;
  x.reserve(points.size());
  for (const Coordinates &point : points)
    x.push_back(point.at(axis));
  return x;
}

/// 1, 2, and so on.
template <typename Number>
std::vector<Number> counted(const std::size_t count)
{
  std::vector<Number> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 1);
  return numbers;
}

class ReaderTest : public testing::Test
{
protected:
  /// With the first reader that takes the file.
  static MeshDescription read_path(const std::string &path)
  {
    // Finding the plugins takes far longer than reading a small file.
    static const std::vector<std::unique_ptr<MeshReader>> readers = []
    {
      Parameters root = ParameterFile::from_text("").root();
      std::vector<std::unique_ptr<MeshReader>> all;
      for (const PluginInfo &plugin : list_plugins(PluginKind::mesh_reader))
        all.push_back(make_plugin<MeshReader>(plugin.name, root, {}));
      return all;
    }();
    for (const std::unique_ptr<MeshReader> &reader : readers)
      if (reader->reads(path))
        return reader->read(path);
    throw std::logic_error("No reader takes " + path);
  }

  MeshDescription read(const std::string &name, const std::string &content) const
  {
    return read_path(folder.write(name, content));
  }

  std::string refusal(const std::string &name, const std::string &content) const
  {
    // A file system may flush a file that is overwritten.
    std::filesystem::remove(folder.path() / name);
    return refusal_of(folder.write(name, content));
  }

  static std::string refusal_of(const std::string &path)
  {
    return input_error_of([&] { read_path(path); });
  }

  /// Copies of a binary file that are cut off must be refused. Those with a wrong byte may be
  /// read. Neither may crash or print.
  void expect_to_survive_damage(const std::string &path) const
  {
    std::ostringstream stream;
    stream << std::ifstream(path, std::ios::binary).rdbuf();
    const std::string content = stream.str();
    const std::string name = "damaged" + std::filesystem::path(path).extension().string();
    const std::size_t end = content.find_last_not_of(std::string("\0 xz", 4));
    constexpr std::size_t trials = 20;
    testing::internal::CaptureStderr();
    testing::internal::CaptureStdout();
    for (std::size_t trial = 0; trial < trials; ++trial)
    {
      const std::size_t at = end * trial / trials;
      EXPECT_TRUE(contains(refusal(name, content.substr(0, at)), name)) << at;
      refusal(name, std::string(content).replace(at, 1, "\x7F"));
    }
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  }

  const ScratchFolder folder;
};
} // namespace residua
