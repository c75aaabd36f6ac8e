#pragma once

#include "topology.h"

#include <iterator>

namespace residua::readers
{
/// The corners of a face, rising, so that two cells give the same.
using FaceKey = std::array<std::size_t, 4>;

inline FaceKey key_of(const Nodes &corners)
{
  FaceKey key;
  key.fill(*std::max_element(corners.begin(), corners.end()));
  std::copy(corners.begin(), corners.end(), key.begin());
  std::sort(key.begin(), key.end());
  return key;
}

/// Finds the faces that a set of nodes stands for.
class NodeSetFaces
{
public:
  explicit NodeSetFaces(const MeshDescription &mesh)
    : roles(mesh.nodes.size(), Role::no_corner)
  {
    std::vector<FaceKey> faces;
    for (const MeshDescription::Cell &cell : mesh.cells)
    {
      const Nodes &corners = cells.emplace_back(corners_of(mesh, cell));
      for (const Nodes &face : topology_of(kind_of(mesh, cell)).faces)
        faces.push_back(key_of(picked(corners, face)));
      for (const std::size_t corner : corners)
        roles[corner] = Role::inner_corner;
    }
    std::sort(faces.begin(), faces.end());
    for (std::size_t i = 0; i < faces.size(); ++i)
      if ((i == 0 || faces[i - 1] != faces[i]) &&
          (i + 1 == faces.size() || faces[i + 1] != faces[i]))
      {
        std::unique_copy(faces[i].begin(), faces[i].end(),
                         std::back_inserter(outer_faces.emplace_back()));
        for (const std::size_t node : outer_faces.back())
          roles[node] = Role::outer_corner;
      }
  }

  const std::vector<Nodes> &all_faces() const { return outer_faces; }

  /// Those on the boundary whose corners are all members.
  std::vector<Nodes> faces_in(const std::vector<bool> &is_member) const
  {
    std::vector<Nodes> found;
    std::copy_if(outer_faces.begin(), outer_faces.end(), std::back_inserter(found),
                 [&](const Nodes &face) { return holds(is_member, face); });
    return found;
  }

  /// Whether the set is the whole mesh, or has a whole cell and reaches into the interior.
  bool is_region(const std::vector<bool> &is_member) const
  {
    const auto is_held = [&](const Nodes &cell) { return holds(is_member, cell); };
    for (std::size_t node = 0; node < roles.size(); ++node)
      if (is_member[node] && roles[node] == Role::inner_corner)
        return std::any_of(cells.begin(), cells.end(), is_held);
    return std::all_of(cells.begin(), cells.end(), is_held);
  }

private:
  enum class Role
  {
    no_corner,
    inner_corner,
    outer_corner
  };

  static bool holds(const std::vector<bool> &is_member, const Nodes &nodes)
  {
    return std::all_of(nodes.begin(), nodes.end(),
                       [&](const std::size_t node) { return is_member[node]; });
  }

  std::vector<Role> roles;
  std::vector<Nodes> cells;
  std::vector<Nodes> outer_faces;
};
} // namespace residua::readers
