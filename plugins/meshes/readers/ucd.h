#pragma once

#include "label_index.h"
#include "line_reader.h"
#include "numbered_elements.h"

namespace residua::readers
{
/// Writers differ in which layer of a hexahedron they list first. That only mirrors the cell.
inline NumberedElement read_ucd_element(LineReader &lines, const LabelIndex &node_labels)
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
    nodes.push_back(node_labels.at(lines.number<std::size_t>(words, word), lines.location()));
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
  LabelIndex node_labels("node");
  while (mesh.nodes.size() < node_count)
  {
    const Fields words = lines.next_words("a node");
    node_labels.add(lines.number<std::size_t>(words, 0), lines.location());
    mesh.nodes.push_back({lines.number<double>(words, 1), lines.number<double>(words, 2),
                          lines.number<double>(words, 3)});
  }

  std::vector<NumberedElement> elements;
  while (elements.size() < element_count)
    elements.push_back(read_ucd_element(lines, node_labels));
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
