#pragma once

#include "parameters/parameter_file.h"
#include "plugin/registry.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <residua/mesh.h>

#include <map>
#include <set>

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

class ReaderTest : public testing::Test
{
protected:
  /// With the first reader that takes the file.
  static MeshDescription read_path(const std::string &path)
  {
    Parameters root = ParameterFile::from_text("").root();
    for (const PluginInfo &plugin : list_plugins(PluginKind::mesh_reader))
      if (const auto reader = make_plugin<MeshReader>(plugin.name, root, {}); reader->reads(path))
        return reader->read(path);
    throw std::logic_error("No reader takes " + path);
  }

  MeshDescription read(const std::string &name, const std::string &content) const
  {
    return read_path(folder.write(name, content));
  }

  std::string refusal(const std::string &name, const std::string &content) const
  {
    return input_error_of([&] { read(name, content); });
  }

  const ScratchFolder folder;
};
} // namespace residua
