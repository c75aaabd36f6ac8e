#pragma once

#include "node_order.h"

namespace residua::readers
{
/// Lists the nodes of a cell as CGNS does: corners, edges, faces, interior.
class CgnsLattice
{
public:
  /// Up to order 4.
  CgnsLattice(const CellKind &kind, const int order)
    : kind(kind)
    , order(order)
    , nodes(topology_of(kind).corners)
  {
    static const std::map<std::pair<int, Shape>, std::pair<std::string_view, std::string_view>>
        edges_and_faces = {
            {{0, Shape::box}, {"", ""}},
            {{1, Shape::box}, {"01", ""}},
            {{2, Shape::simplex}, {"01 12 20", "012"}},
            {{2, Shape::box}, {"01 12 23 30", "0123"}},
            {{3, Shape::simplex}, {"01 12 20 03 13 23", "012 013 123 203"}},
            {{3, Shape::prism}, {"01 12 20 03 14 25 34 45 53", "012 0143 1254 2035 345"}},
            {{3, Shape::box},
             {"01 12 23 30 04 15 26 37 45 56 67 74", "0123 0154 1265 2376 3047 4567"}}};
    const auto &[edges, faces] = edges_and_faces.at({kind.dimension, kind.shape});
    for (const std::string_view edge : words_of(edges))
    {
      const Polygon ends = corners_named(kind, edge);
      for (int step = 1; step < order; ++step)
        add(between(ends[0], ends[1], 1. * step / order));
    }
    for (const std::string_view face : words_of(faces))
      add_inside(corners_named(kind, face), order);
    if (kind.dimension == 3)
      add_interior();
  }

  /// The type that has only so many of them.
  NodeOrder first(const std::size_t count) const
  {
    return {kind, {order, {nodes.begin(), nodes.begin() + std::min(count, nodes.size())}}};
  }

private:
  using Polygon = std::vector<Coordinates>;

  static Coordinates between(Coordinates start, const Coordinates &end, const double share)
  {
    for (int axis = 0; axis < 3; ++axis)
      start[axis] += share * (end[axis] - start[axis]);
    return start;
  }

  void add(Coordinates node)
  {
    for (double &x : node)
      x = std::round(x * order) / order;
    nodes.push_back(node);
  }

  /// Goes round in ever smaller rings, for a polygon whose sides have so many steps.
  void add_inside(const Polygon &polygon, const int steps)
  {
    const std::size_t sides = polygon.size();
    const int inner_steps = steps - (sides == 3 ? 3 : 2);
    if (inner_steps == 0)
      add(middle_of(polygon));
    if (inner_steps <= 0)
      return;
    Polygon ring;
    for (const Coordinates &corner : polygon)
      ring.push_back(between(middle_of(polygon), corner, 1. * inner_steps / steps));
    for (std::size_t side = 0; side < sides; ++side)
      for (int step = 0; step < inner_steps; ++step)
        add(between(ring[side], ring[(side + 1) % sides], 1. * step / inner_steps));
    add_inside(ring, inner_steps);
  }

  void add_interior()
  {
    if (kind.shape == Shape::simplex)
    {
      if (order == 4)
        add(middle_of(topology_of(kind).corners));
      return;
    }
    Polygon layer = corners_named(kind, kind.shape == Shape::box ? "0123" : "012");
    for (int step = 1; step < order; ++step)
    {
      for (Coordinates &corner : layer)
        corner[2] = 1. * step / order;
      add_inside(layer, order);
    }
  }

  CellKind kind;
  int order;
  std::vector<Coordinates> nodes;
};

/// The linear or quadratic type with so many nodes, if there is one. Exodus and Nastran agree
/// with CGNS on these, up to 20 nodes.
inline const NodeOrder *common_order(const CellKind &kind, const std::size_t nodes)
{
  static const std::vector<NodeOrder> orders = []
  {
    std::vector<NodeOrder> all;
    for (const CellKind &each : cell_kinds)
    {
      all.push_back(linear_order(each));
      for (const std::size_t count : {each.corners + topology_of(each).edges.size(), 27UL})
        all.push_back(CgnsLattice(each, 2).first(count));
    }
    return all;
  }();
  for (const NodeOrder &order : orders)
    if (order.kind.dimension == kind.dimension && order.kind.shape == kind.shape &&
        order.size() == nodes)
      return &order;
  return nullptr;
}
} // namespace residua::readers
