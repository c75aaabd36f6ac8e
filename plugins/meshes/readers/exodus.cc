#include "cgns_node_order.h"
#include "child_process.h"
#include "exodus_file.h"
#include "file_types.h"

#include <numeric>

namespace
{
using namespace residua;
using namespace residua::readers;
using exodus::Block;
using exodus::Set;

/// Only the start of a type's name is fixed.
std::optional<CellKind> kind_named(const std::string &type, const std::size_t nodes)
{
  static const std::vector<std::pair<std::string_view, CellKind>> kinds = {
      {"sph", vertex},    {"cir", vertex},        {"bar", interval},    {"bea", interval},
      {"tru", interval},  {"rod", interval},      {"edg", interval},    {"lin", interval},
      {"tri", triangle},  {"qua", quadrilateral}, {"tet", tetrahedron}, {"wed", prism},
      {"hex", hexahedron}};
  if (starts_with(type, "she"))
    return nodes == 2 ? interval : (nodes == 3 || nodes == 6 ? triangle : quadrilateral);
  for (const auto &[start, kind] : kinds)
    if (starts_with(type, start))
      return kind;
  return std::nullopt;
}

const NodeOrder *order_of(const CellKind &kind, const std::size_t nodes)
{
  static const NodeOrder triquadratic = quadratic_order(
      hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 06 02 46 07 16 05 27");
  if (kind.corners == hexahedron.corners && nodes >= triquadratic.size())
    return nodes == triquadratic.size() ? &triquadratic : nullptr;
  const NodeOrder *const exact = common_order(kind, nodes);
  // One more node is the center, which does not change the outline.
  return exact != nullptr || kind.dimension < 2 ? exact : common_order(kind, nodes - 1);
}

/// How an element counts its sides.
enum class SideNumbers
{
  plain,
  shell,
  triangle
};

SideNumbers side_numbers_of(const Block &block, const CellKind &kind)
{
  if (kind.dimension != 2)
    return SideNumbers::plain;
  if (lower_case(block.type).find("shell") != std::string::npos)
    return SideNumbers::shell;
  return kind.shape == Shape::simplex ? SideNumbers::triangle : SideNumbers::plain;
}

/// Copies an Exodus file into a description.
class Translation
{
public:
  explicit Translation(const std::string &path)
    : file(path)
    , blocks(file.blocks())
    , side_sets(file.side_sets())
  {
  }

  MeshDescription run()
  {
    std::vector<Coordinates> nodes = file.nodes();
    const std::size_t node_count = nodes.size();
    Assembly assembly(file.path(), std::move(nodes), elements(node_count), skipped);
    const bool shell_triangles = triangles_are_shells();
    for (const Set &set : side_sets)
      add_side_set(set, shell_triangles, assembly);
    add_blocks(assembly);
    for (const Set &set : file.node_sets())
    {
      Nodes members;
      for (const std::int64_t node : set.members)
        members.push_back(file.index(node, node_count, "node", "node set " + set.name.text()));
      assembly.add_node_set(set.name, members);
    }
    file.list_unused(skipped);
    return assembly.finish();
  }

private:
  const NodeOrder &order_in(const Block &block, const std::size_t label) const
  {
    const std::string type = lower_case(block.type);
    if (starts_with(type, "pyr"))
      file.fail(pyramid_refusal(label));
    if (type == "nsided" || type == "nfaced")
      file.fail(polyhedra_refusal("block " + excerpt(block.name.text())));
    const std::optional<CellKind> kind = kind_named(type, block.nodes_per_element);
    const NodeOrder *const order = kind ? order_of(*kind, block.nodes_per_element) : nullptr;
    if (order == nullptr)
      file.fail("block " + excerpt(block.name.text()) + " has elements of the type " +
                excerpt(block.type) + " with " + std::to_string(block.nodes_per_element) +
                " nodes, which is not supported.");
    return *order;
  }

  std::vector<Element> elements(const std::size_t node_count)
  {
    const exodus::Numbers labels = file.element_labels();
    std::vector<Element> list;
    for (const Block &block : blocks)
    {
      if (block.elements == 0)
        continue;
      if (list.size() + block.elements > labels.size())
        file.fail("the blocks have more elements than the file announces.");
      const NodeOrder &order = order_in(block, labels[list.size()]);
      const exodus::Numbers numbers = file.nodes_of(block);
      for (std::size_t start = 0; start < numbers.size(); start += block.nodes_per_element)
      {
        Element element = {&order, Nodes(order.size()),
                           static_cast<std::size_t>(labels[list.size()])};
        const std::string user = "element " + std::to_string(element.label);
        for (std::size_t node = 0; node < order.size(); ++node)
          element.nodes[node] = file.index(numbers[start + node], node_count, "node", user);
        list.push_back(std::move(element));
      }
      side_numbers.resize(list.size(), side_numbers_of(block, order.kind));
    }
    if (list.size() < labels.size())
      file.fail("the blocks have fewer elements than the file announces.");
    return list;
  }

  std::size_t element_at(const Set &set, const std::size_t entry) const
  {
    return file.index(set.members[entry], side_numbers.size(), "element",
                      "side set " + set.name.text());
  }

  /// With three coordinates the format makes a triangle a shell, as Cubit does. But libMesh counts
  /// its edges from 1 all the same.
  bool triangles_are_shells() const
  {
    std::set<std::int64_t> sides;
    for (const Set &set : side_sets)
      for (std::size_t entry = 0; entry < set.members.size(); ++entry)
        if (side_numbers[element_at(set, entry)] == SideNumbers::triangle)
          sides.insert(set.sides[entry]);
    return file.has_three_coordinates() && !sides.empty() &&
           (*sides.rbegin() > 3 || *sides.begin() == 3);
  }

  /// The corners of a side, counted from 1 among those that are faces.
  Nodes side_of(const MeshDescription &mesh, const MeshDescription::Cell &cell,
                const std::int64_t side) const
  {
    const CellKind kind = kind_of(mesh, cell);
    const std::vector<Nodes> &faces = topology_of(kind).faces;
    // The bottom and top of a solid come last, and in the topology first.
    const std::size_t shift = kind.dimension < 3 ? 0 : (kind.shape == Shape::simplex ? 1 : 2);
    const std::size_t index = file.index(side, faces.size(), "side",
                                         "in a side set, element " + std::to_string(cell.label));
    return picked(corners_of(mesh, cell), faces[(index + shift) % faces.size()]);
  }

  void add_side_set(const Set &set, const bool shell_triangles, Assembly &assembly)
  {
    for (std::size_t entry = 0; entry < set.members.size(); ++entry)
    {
      const std::size_t element = element_at(set, entry);
      const std::int64_t side = set.sides[entry];
      // The sides 1 and 2 of a shell are the shell itself.
      const bool is_shell = side_numbers[element] == SideNumbers::shell ||
                            (side_numbers[element] == SideNumbers::triangle && shell_triangles);
      const bool is_flat_side = side == 1 || side == 2;
      const MeshDescription::Cell *const cell = assembly.cell(element);
      if (cell != nullptr && !(is_shell && is_flat_side))
        assembly.add_face(set.name,
                          side_of(assembly.description(), *cell, is_shell ? side - 2 : side));
      else if (assembly.is_face(element) && is_flat_side)
        assembly.add_set(set.name, {element});
      else
        skipped.add("sides that are no faces, in side sets", set.name.text());
    }
    if (set.members.empty())
      skipped.add("empty side sets", set.name.text());
  }

  void add_blocks(Assembly &assembly)
  {
    std::size_t first = 0;
    for (const Block &block : blocks)
    {
      std::vector<std::size_t> members(block.elements);
      std::iota(members.begin(), members.end(), first);
      SetName name = block.name;
      // A side set may have the same id.
      if (!members.empty() && assembly.is_face(first) && name.name.empty())
        name.name = "block_" + name.text();
      if (!assembly.add_set(name, members))
        skipped.add("blocks of neither cells nor faces", name.text());
      first += block.elements;
    }
  }

  exodus::File file;
  std::vector<Block> blocks;
  std::vector<Set> side_sets;
  std::vector<SideNumbers> side_numbers;
  Skipped skipped;
};

class Exodus : public MeshReader
{
public:
  explicit Exodus(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override { return is_exodus(path); }

  MeshDescription read(const std::string &path) const override
  {
    return ChildProcess::read(path, [&] { return Translation(path).run(); });
  }
};
} // namespace

RESIDUA_PLUGIN(Exodus, "exodus", "Exodus II files, with their blocks, side sets and node sets.")
