#pragma once

#include <residua/mesh.h>

#include <utility>

namespace residua::readers
{
using Shape = MeshDescription::Shape;
using Nodes = std::vector<std::size_t>;

/// Files list the corners of a cell first, and go round each layer of them.
struct CellKind
{
  int dimension = 0;
  Shape shape = Shape::box;
  std::size_t corners = 1;
};

constexpr CellKind vertex = {0, Shape::box, 1};
constexpr CellKind interval = {1, Shape::box, 2};
constexpr CellKind triangle = {2, Shape::simplex, 3};
constexpr CellKind quadrilateral = {2, Shape::box, 4};
constexpr CellKind tetrahedron = {3, Shape::simplex, 4};
constexpr CellKind prism = {3, Shape::prism, 6};
constexpr CellKind hexahedron = {3, Shape::box, 8};

constexpr std::array<CellKind, 7> cell_kinds = {vertex,      interval, triangle,  quadrilateral,
                                                tetrahedron, prism,    hexahedron};

inline std::string pyramid_refusal(const std::size_t label)
{
  return "element " + std::to_string(label) +
         " is a pyramid, and pyramids cannot be cut into hexahedra. Mesh again with tetrahedra, "
         "prisms or hexahedra only.";
}

/// `part` is where the file has them.
inline std::string polyhedra_refusal(const std::string &part)
{
  return part + " holds general polygons or polyhedra, which are not supported. Save the mesh with "
                "standard elements, such as tetrahedra, prisms and hexahedra.";
}

/// The cell with these nodes, which are in the order of its file.
inline MeshDescription::Cell make_cell(const CellKind &kind, Nodes nodes, const std::size_t label,
                                       const std::optional<std::size_t> layout = std::nullopt)
{
  if (!layout && kind.shape == Shape::box)
    for (std::size_t corner = 2; corner < kind.corners; corner += 4)
      std::swap(nodes[corner], nodes[corner + 1]);
  return {std::move(nodes), label, kind.shape, 0, layout};
}
} // namespace residua::readers
