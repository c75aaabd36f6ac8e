#pragma once

#include "text.h"
#include "topology.h"

#include <map>

namespace residua::readers::abaqus
{
struct ElementType
{
  /// None for a pyramid.
  std::optional<CellKind> kind;
  std::size_t nodes = 0;
};

/// Whether elements of this type, in lower case, take up no space.
inline bool is_connector(const std::string &type)
{
  const Fields families = {"mass", "rotaryi", "spring",  "dashpot",
                           "conn", "dcoup",   "heatcap", "gap"};
  return std::any_of(families.begin(), families.end(),
                     [&](const std::string_view family) { return starts_with(type, family); });
}

/// Most names, given here in lower case, are a family, the number of nodes, and options.
inline std::optional<ElementType> element_type(const std::string &name)
{
  static const std::map<std::string, std::string> aliases = {
      {"b21", "t2d2"}, {"b22", "t2d3"}, {"b23", "t2d2"}, {"b31", "t3d2"},
      {"b32", "t3d3"}, {"b33", "t3d2"}, {"stri3", "s3"}, {"stri65", "s6"}};
  static const std::map<int, Fields> families_of_dimension = {
      {1, {"t2d", "t3d", "dc1d", "dcc1d", "ac1d", "r2d", "rb2d", "rb3d", "rax"}},
      {2,
       {"cps", "cpe", "cpeg", "cax", "cgax", "dc2d", "dcax", "dcc2d", "dccax", "ac2d", "acax",
        "coh2d", "cohax", "emc2d", "s", "ds", "m3d", "r3d", "sfm3d"}},
      {3, {"c3d", "dc3d", "dcc3d", "ac3d", "ec3d", "emc3d", "fc3d", "q3d", "coh3d", "sc"}}};
  static const std::map<std::pair<int, std::size_t>, std::optional<CellKind>> kinds = {
      {{1, 2}, interval},      {{1, 3}, interval},      {{2, 3}, triangle},
      {{2, 6}, triangle},      {{2, 4}, quadrilateral}, {{2, 8}, quadrilateral},
      {{2, 9}, quadrilateral}, {{3, 4}, tetrahedron},   {{3, 10}, tetrahedron},
      {{3, 6}, prism},         {{3, 15}, prism},        {{3, 8}, hexahedron},
      {{3, 20}, hexahedron},   {{3, 27}, hexahedron},   {{3, 5}, std::nullopt},
      {{3, 13}, std::nullopt}};

  for (const auto &[alias, meaning] : aliases)
    if (starts_with(name, alias))
      return element_type(meaning);
  for (const auto &[dimension, families] : families_of_dimension)
    for (const std::string_view family : families)
      if (starts_with(name, family))
      {
        std::size_t nodes = 0;
        std::from_chars(name.data() + family.size(), name.data() + name.size(), nodes);
        if (const auto found = kinds.find({dimension, nodes}); found != kinds.end())
          return ElementType{found->second, nodes};
      }
  return std::nullopt;
}

/// The first `nodes` of: the corners, the middles of the edges, the center, those of the faces.
inline MeshDescription::NodeLayout quadratic_layout(const CellKind &kind, const std::size_t nodes)
{
  const Topology &topology = topology_of(kind);
  std::vector<Coordinates> positions = topology.corners;
  const auto add_center = [&](const Nodes &corners)
  { positions.push_back(middle_of(picked(topology.corners, corners))); };
  std::for_each(topology.edges.begin(), topology.edges.end(), add_center);
  add_center({0, kind.corners - 2}); // A diagonal.
  std::for_each(topology.faces.begin(), topology.faces.end(), add_center);
  positions.resize(nodes);
  return {2, positions};
}
} // namespace residua::readers::abaqus
