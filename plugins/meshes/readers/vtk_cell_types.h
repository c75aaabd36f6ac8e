#pragma once

#include "cell_kind.h"

#include <vtkCellType.h>

#include <map>

namespace residua::readers
{
struct VtkCellType
{
  CellKind kind;
  /// The nodes that give its shape.
  std::size_t nodes = 0;
  int order = 1;
};

inline bool is_vtk_pyramid(const int type)
{
  return type == VTK_PYRAMID || type == VTK_QUADRATIC_PYRAMID || type == VTK_LAGRANGE_PYRAMID;
}

/// With all the nodes of one order.
inline std::optional<VtkCellType> complete_type(const CellKind &kind, const std::size_t nodes)
{
  for (std::size_t order = 1; order < nodes; ++order)
  {
    std::size_t complete = 1;
    for (int axis = 1; axis <= kind.dimension; ++axis)
    {
      const bool of_simplex =
          kind.shape == Shape::simplex || (kind.shape == Shape::prism && axis < 3);
      complete = of_simplex ? complete * (order + axis) / axis : complete * (order + 1);
    }
    if (complete == nodes)
      return VtkCellType{kind, nodes, static_cast<int>(order)};
  }
  return std::nullopt;
}

/// None if the type is not supported, or cannot have this many nodes.
inline std::optional<VtkCellType> vtk_cell_type(const int type, const std::size_t nodes)
{
  static const std::multimap<int, VtkCellType> fixed = {
      {VTK_VERTEX, {vertex, 1}},
      {VTK_LINE, {interval, 2}},
      {VTK_POLY_LINE, {interval, 2}},
      {VTK_TRIANGLE, {triangle, 3}},
      {VTK_POLYGON, {triangle, 3}},
      {VTK_POLYGON, {quadrilateral, 4}},
      {VTK_PIXEL, {quadrilateral, 4}},
      {VTK_QUAD, {quadrilateral, 4}},
      {VTK_TETRA, {tetrahedron, 4}},
      {VTK_VOXEL, {hexahedron, 8}},
      {VTK_HEXAHEDRON, {hexahedron, 8}},
      {VTK_WEDGE, {prism, 6}},
      {VTK_QUADRATIC_EDGE, {interval, 3, 2}},
      {VTK_QUADRATIC_TRIANGLE, {triangle, 6, 2}},
      {VTK_QUADRATIC_QUAD, {quadrilateral, 8, 2}},
      {VTK_BIQUADRATIC_QUAD, {quadrilateral, 9, 2}},
      {VTK_QUADRATIC_TETRA, {tetrahedron, 10, 2}},
      {VTK_QUADRATIC_WEDGE, {prism, 15, 2}},
      {VTK_BIQUADRATIC_QUADRATIC_WEDGE, {prism, 18, 2}},
      {VTK_QUADRATIC_HEXAHEDRON, {hexahedron, 20, 2}},
      {VTK_TRIQUADRATIC_HEXAHEDRON, {hexahedron, 27, 2}}};
  static const std::map<int, CellKind> lagrange = {{VTK_LAGRANGE_CURVE, interval},
                                                   {VTK_LAGRANGE_TRIANGLE, triangle},
                                                   {VTK_LAGRANGE_QUADRILATERAL, quadrilateral},
                                                   {VTK_LAGRANGE_TETRAHEDRON, tetrahedron},
                                                   {VTK_LAGRANGE_WEDGE, prism},
                                                   {VTK_LAGRANGE_HEXAHEDRON, hexahedron}};

  // The seventh node of a triangle is its center, which does not change its outline.
  if (nodes == 7 && (type == VTK_BIQUADRATIC_TRIANGLE || type == VTK_LAGRANGE_TRIANGLE))
    return VtkCellType{triangle, 6, 2};
  if (const auto found = lagrange.find(type); found != lagrange.end())
    return complete_type(found->second, nodes);
  for (auto [entry, end] = fixed.equal_range(type); entry != end; ++entry)
    if (entry->second.nodes == nodes)
      return entry->second;
  return std::nullopt;
}
} // namespace residua::readers
