#pragma once

#include "line_reader.h"
#include "numbered_elements.h"

#include <unordered_map>

namespace residua::readers
{
using NodeOfLabel = std::unordered_map<std::size_t, std::size_t>;

/// Writers differ in which layer of a hexahedron they list first. That only mirrors the cell.
inline NumberedElement read_ucd_element(LineReader &lines, const NodeOfLabel &node_of_label)
{
  static const std::map<std::string, CellKind> kinds = {
      {"pt", vertex},       {"line", interval}, {"tri", triangle},  {"quad", quadrilateral},
      {"tet", tetrahedron}, {"prism", prism},   {"hex", hexahedron}};

  const Fields words = lines.next_words("a cell");
  const auto label = lines.number<std::size_t>(words, 0);
  const std::string type = lower_case(lines.field(words, 2));
  if (type == "pyr")
    lines.fail(pyramid_refusal(label));
  const auto found = kinds.find(type);
  if (found == kinds.end())
    lines.fail("expected a cell type such as 'quad', but found " + excerpt(words[2]) + ".");
  const CellKind &kind = found->second;

  Nodes nodes;
  for (std::size_t word = 3; word < 3 + kind.corners; ++word)
  {
    const auto node = node_of_label.find(lines.number<std::size_t>(words, word));
    if (node == node_of_label.end())
      lines.fail("there is no node " + std::string(words[word]) + ".");
    nodes.push_back(node->second);
  }
  return {kind, make_cell(kind, std::move(nodes), label), lines.number<int>(words, 1)};
}

/// Reads an AVS UCD file, without the data that may follow its cells.
inline MeshDescription read_ucd(const std::string &path)
{
  LineReader lines(path, "#");
  const Fields header = lines.next_words("the numbers of nodes and cells");
  const auto node_count = lines.number<std::size_t>(header, 0);
  const auto element_count = lines.number<std::size_t>(header, 1);

  MeshDescription mesh;
  NodeOfLabel node_of_label;
  while (mesh.nodes.size() < node_count)
  {
    const Fields words = lines.next_words("a node");
    if (!node_of_label.emplace(lines.number<std::size_t>(words, 0), mesh.nodes.size()).second)
      lines.fail("node " + std::string(words[0]) + " is defined twice.");
    mesh.nodes.push_back({lines.number<double>(words, 1), lines.number<double>(words, 2),
                          lines.number<double>(words, 3)});
  }

  std::vector<NumberedElement> elements;
  while (elements.size() < element_count)
    elements.push_back(read_ucd_element(lines, node_of_label));
  Skipped skipped;
  add_elements(std::move(elements), mesh, skipped);
  if (mesh.dimension == 0)
    lines.fail("the mesh has no cells.");
  while (lines.advance())
    skipped.count("lines of data after the cells");
  mesh.skipped = skipped.phrases();
  return mesh;
}
} // namespace residua::readers
