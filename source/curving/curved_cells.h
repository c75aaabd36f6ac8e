#pragma once

#include "curving/given_mesh.h"

#include <map>

namespace residua::curving
{
/// The cells that have moved, by their places in the lobatto_nodes() of one order.
struct CurvedCells
{
  const GivenMesh &mesh;
  int order;
  std::map<std::size_t, std::vector<Coordinates>> nodes = {};

  const ReferencePoints &reference(const std::size_t cell) const
  {
    return lobatto_nodes(mesh.form(cell), order);
  }

  MeshDescription::NodeLayout layout(const Form &form) const
  {
    return {order, lobatto_nodes(form, order).positions};
  }

  /// Of any cell.
  std::vector<Coordinates> nodes_of(const std::size_t cell) const
  {
    const auto known = nodes.find(cell);
    return known != nodes.end() ? known->second : mesh.points(cell, reference(cell));
  }
};
} // namespace residua::curving
