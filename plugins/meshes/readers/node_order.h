#pragma once

#include "text.h"
#include "topology.h"

namespace residua::readers
{
/// A type of element in a file: its shape, and where each of its nodes lies.
struct NodeOrder
{
  CellKind kind;
  MeshDescription::NodeLayout layout;

  std::size_t size() const { return layout.reference_nodes.size(); }
};

/// A cell of any dimension, with its nodes as its file lists them.
struct Element
{
  const NodeOrder *order = nullptr;
  Nodes nodes;
  std::size_t label = 0;

  Nodes corners() const { return corners_among(nodes, order->kind, order->layout); }
};

inline NodeOrder linear_order(const CellKind &kind)
{
  return {kind, {1, topology_of(kind).corners}};
}

/// The corners that a word such as "0154" lists.
inline std::vector<Coordinates> corners_named(const CellKind &kind, const std::string_view digits)
{
  std::vector<Coordinates> corners;
  for (const char digit : digits)
    corners.push_back(topology_of(kind).corners.at(digit - '0'));
  return corners;
}

/// Each word lists the corners in whose middle a node lies.
inline NodeOrder quadratic_order(const CellKind &kind, const std::string_view words)
{
  NodeOrder result = {kind, {2, {}}};
  for (const std::string_view word : words_of(words))
    result.layout.reference_nodes.push_back(middle_of(corners_named(kind, word)));
  return result;
}

/// Evenly spaced nodes, row by row and layer by layer.
inline NodeOrder lexicographic_order(const CellKind &kind, const int order)
{
  NodeOrder result = {kind, {order, {}}};
  const double steps = order;
  for (int k = 0; k <= (kind.dimension > 2 ? order : 0); ++k)
  {
    const int side = kind.shape == Shape::simplex ? order - k : order;
    for (int j = 0; j <= (kind.dimension > 1 ? side : 0); ++j)
      for (int i = 0; i <= (kind.shape == Shape::box ? side : side - j); ++i)
        result.layout.reference_nodes.push_back({i / steps, j / steps, k / steps});
  }
  return result;
}

/// The element as a cell of the mesh, which gets its layout if that is new.
inline MeshDescription::Cell cell_of(Element element, MeshDescription &mesh)
{
  const auto &[kind, layout] = *element.order;
  if (layout.order == 1)
    return make_cell(kind, element.corners(), element.label);
  std::size_t index = 0;
  while (index < mesh.layouts.size() &&
         mesh.layouts[index].reference_nodes != layout.reference_nodes)
    ++index;
  if (index == mesh.layouts.size())
    mesh.layouts.push_back(layout);
  return make_cell(kind, std::move(element.nodes), element.label, index);
}
} // namespace residua::readers
