#pragma once

#include "node_set_faces.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <set>

namespace residua::readers
{
/// A face on the outline that may be one with another.
struct LooseFace
{
  Nodes corners;
  /// Faces of the same part stay apart.
  std::size_t part = 0;
};

/// Makes neighbors of cells whose faces coincide but have nodes of their own.
class FaceJoiner
{
public:
  explicit FaceJoiner(MeshDescription &mesh)
    : mesh(mesh)
    , joined(mesh.nodes.size())
  {
    std::iota(joined.begin(), joined.end(), 0);
  }

  /// Nodes alone are not joined, since they may lie on the two sides of a thin wall.
  void join(const std::vector<LooseFace> &faces)
  {
    const Nodes places = places_of(faces);
    std::map<FaceKey, const LooseFace *> first_at;
    for (const LooseFace &face : faces)
    {
      const LooseFace &first =
          *first_at.emplace(key_of(picked(places, face.corners)), &face).first->second;
      if (first.part != face.part)
        for (const std::size_t one : first.corners)
          for (const std::size_t other : face.corners)
            if (places[one] == places[other])
              joined[root_of(other)] = root_of(one);
    }
    for (std::size_t node = 0; node < joined.size(); ++node)
      joined[node] = root_of(node);
    for (MeshDescription::Cell &cell : mesh.cells)
      cell.nodes = picked(joined, cell.nodes);
    for (MeshDescription::Face &face : mesh.faces)
      face.nodes = picked(joined, face.nodes);
  }

private:
  std::size_t root_of(std::size_t node) const
  {
    while (joined[node] != node)
      node = joined[node];
    return node;
  }

  double gap(const std::size_t one, const std::size_t other) const
  {
    const Coordinates &a = mesh.nodes[one];
    const Coordinates &b = mesh.nodes[other];
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }

  /// For each corner of a cell, a small share of its shortest edge.
  std::vector<double> tolerances() const
  {
    constexpr double share = 1e-3;
    std::vector<double> result(mesh.nodes.size(), std::numeric_limits<double>::max());
    for (const MeshDescription::Cell &cell : mesh.cells)
    {
      const Nodes corners = corners_of(mesh, cell);
      for (const Nodes &edge : topology_of(kind_of(mesh, cell)).edges)
      {
        const double own = share * gap(corners[edge[0]], corners[edge[1]]);
        for (const std::size_t end : edge)
          result[corners[end]] = std::min(result[corners[end]], own);
      }
    }
    return result;
  }

  /// For each corner of these faces, one that stands for all that coincide with it.
  Nodes places_of(const std::vector<LooseFace> &faces) const
  {
    // By their height in a direction to which no layer of nodes is likely to be normal.
    std::set<std::pair<double, std::size_t>> sorted;
    for (const LooseFace &face : faces)
      for (const std::size_t node : face.corners)
      {
        const Coordinates &x = mesh.nodes[node];
        sorted.emplace(0.7548776662 * x[0] + 0.5698402910 * x[1] + 0.3247179572 * x[2], node);
      }
    const std::vector<double> reach = tolerances();
    Nodes places = joined;
    for (auto one = sorted.begin(); one != sorted.end(); ++one)
      if (const auto [height, node] = *one; places[node] == node)
        for (auto other = std::next(one);
             other != sorted.end() && other->first - height <= reach[node]; ++other)
          if (gap(node, other->second) <= std::min(reach[node], reach[other->second]))
            places[other->second] = node;
    return places;
  }

  MeshDescription &mesh;
  /// For each node, itself or one that replaces it.
  Nodes joined;
};
} // namespace residua::readers
