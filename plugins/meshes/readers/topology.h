#pragma once

#include "cell_kind.h"

#include <algorithm>
#include <map>

namespace residua::readers
{
/// Corners are numbered as in files. Edges and faces are in the order of Abaqus.
struct Topology
{
  std::vector<Coordinates> corners;
  /// In the order of their middle nodes.
  std::vector<Nodes> edges;
  /// S1, S2 and so on.
  std::vector<Nodes> faces;
};

inline const Topology &topology_of(const CellKind &kind)
{
  static const std::vector<Nodes> three_sides = {{0, 1}, {1, 2}, {2, 0}};
  static const std::vector<Nodes> four_sides = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  static const std::map<std::pair<int, Shape>, Topology> topologies = {
      {{0, Shape::box}, {{{0, 0, 0}}, {}, {}}},
      {{1, Shape::box}, {{{0, 0, 0}, {1, 0, 0}}, {{0, 1}}, {{0}, {1}}}},
      {{2, Shape::simplex}, {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, three_sides, three_sides}},
      {{2, Shape::box}, {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, four_sides, four_sides}},
      {{3, Shape::simplex},
       {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
        {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}}},
      {{3, Shape::prism},
       {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
        {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
        {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}}}},
      {{3, Shape::box},
       {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
        {{0, 1},
         {1, 2},
         {2, 3},
         {3, 0},
         {4, 5},
         {5, 6},
         {6, 7},
         {7, 4},
         {0, 4},
         {1, 5},
         {2, 6},
         {3, 7}},
        {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}}}};
  return topologies.at({kind.dimension, kind.shape});
}

inline Coordinates middle_of(const std::vector<Coordinates> &points)
{
  Coordinates middle = {};
  for (const Coordinates &point : points)
    for (int axis = 0; axis < 3; ++axis)
      middle[axis] += point[axis] / points.size();
  return middle;
}

template <typename Entry>
std::vector<Entry> picked(const std::vector<Entry> &list, const Nodes &places)
{
  std::vector<Entry> result;
  result.reserve(places.size());
  for (const std::size_t place : places)
    result.push_back(list[place]);
  return result;
}

/// The corners among nodes that lie as the layout says, in the order of the topology.
inline Nodes corners_among(const Nodes &nodes, const CellKind &kind,
                           const MeshDescription::NodeLayout &layout)
{
  const std::vector<Coordinates> &all = layout.reference_nodes;
  Nodes corners;
  for (const Coordinates &corner : topology_of(kind).corners)
    corners.push_back(nodes.at(std::find(all.begin(), all.end(), corner) - all.begin()));
  return corners;
}

inline CellKind kind_of(const MeshDescription &mesh, const MeshDescription::Cell &cell)
{
  return *std::find_if(cell_kinds.begin(), cell_kinds.end(),
                       [&](const CellKind &kind)
                       { return kind.dimension == mesh.dimension && kind.shape == cell.shape; });
}

/// In the order of the topology.
inline Nodes corners_of(const MeshDescription &mesh, const MeshDescription::Cell &cell)
{
  const CellKind kind = kind_of(mesh, cell);
  // The change from the order of files to ours undoes itself.
  return cell.layout ? corners_among(cell.nodes, kind, mesh.layouts[*cell.layout])
                     : make_cell(kind, cell.nodes, cell.label).nodes;
}
} // namespace residua::readers
