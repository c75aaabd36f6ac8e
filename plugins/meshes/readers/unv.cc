#include "assembly.h"
#include "label_index.h"
#include "line_reader.h"

namespace
{
using namespace residua;
using namespace residua::readers;

/// Rods, beams and pipes, which have a line about their cross section.
bool is_beam(const int type)
{
  return type == 11 || (type >= 21 && type <= 25) || type == 31 || type == 32;
}

/// Rigid elements, springs, dampers, gaps and masses.
bool is_connector(const int type)
{
  return type >= 121 && type <= 161;
}

/// Null if the type is not supported, or cannot have this many nodes.
const NodeOrder *order_of(const int type, const std::size_t nodes)
{
  const auto both = [](const CellKind &kind, const std::string_view quadratic) {
    return std::array{linear_order(kind), quadratic_order(kind, quadratic)};
  };
  struct Family
  {
    std::set<int> linear_types;
    std::set<int> quadratic_types;
    std::array<NodeOrder, 2> orders;
  };
  static const std::vector<Family> families = {
      {{11, 21, 22, 31}, {22, 23, 24, 32}, both(interval, "0 01 1")},
      {{41, 51, 61, 74, 81, 91}, {42, 52, 62, 72, 82, 92}, both(triangle, "0 01 1 12 2 20")},
      {{44, 54, 64, 71, 84, 94},
       {45, 55, 65, 75, 85, 95},
       both(quadrilateral, "0 01 1 12 2 23 3 30")},
      {{111}, {118}, both(tetrahedron, "0 01 1 12 2 20 03 13 23 3")},
      {{101, 112}, {102, 113}, both(prism, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53")},
      {{104, 115},
       {105, 116},
       both(hexahedron, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74")}};
  for (const auto &[linear_types, quadratic_types, orders] : families)
    for (const NodeOrder &order : orders)
      if (order.size() == nodes &&
          (order.layout.order == 1 ? linear_types : quadratic_types).count(type) > 0)
        return &order;
  return nullptr;
}

/// Gmsh 4.8 reads these files too, but without their groups.
class UnvFile
{
public:
  explicit UnvFile(const std::string &path)
    : lines(path, "")
  {
  }

  MeshDescription read()
  {
    while (lines.advance())
      read_dataset();
    if (elements.empty())
      lines.fail("the file is empty or cut off, or has no elements (dataset 2412).");
    Assembly assembly(lines.location().file, std::move(nodes), std::move(elements), skipped);
    for (const Group &group : groups)
      if (!assembly.add_set({group.name}, group.elements) &&
          (!group.elements.empty() || group.nodes.empty()))
        skipped.add("groups that give no boundary or material", group.name);
    for (const Group &group : groups)
      if (!group.nodes.empty())
        assembly.add_node_set({group.name}, group.nodes);
    return assembly.finish();
  }

private:
  struct Group
  {
    std::string name;
    std::vector<std::size_t> elements = {};
    Nodes nodes = {};
  };

  /// A -1 further to the right is data.
  bool at_delimiter() const
  {
    return lines.line() == "-1" && lines.untrimmed_line().find('-') <= 4;
  }

  void read_dataset()
  {
    if (lines.line() != "-1")
      lines.fail("expected the -1 that opens a dataset of a universal file, but found " +
                 excerpt(lines.line()) + ".");
    const std::string dataset(lines.field(lines.next_words("the number of a dataset"), 0));
    const std::string end = "the -1 that ends dataset " + excerpt(dataset);
    for (Fields words = lines.next_words(end); !at_delimiter(); words = lines.next_words(end))
      if (dataset == "2411" || dataset == "781")
        read_node(words);
      else if (dataset == "2412")
        read_element(words);
      else if (dataset == "2435" || dataset == "2452" || dataset == "2467" || dataset == "2477")
        read_group(words);
      else
        skipped.add("datasets", dataset);
  }

  void read_node(const Fields &header)
  {
    node_labels.add(lines.number<std::size_t>(header, 0), lines.location());
    const Fields words = lines.next_words("the coordinates of a node");
    nodes.push_back({lines.number<double>(words, 0), lines.number<double>(words, 1),
                     lines.number<double>(words, 2)});
  }

  void read_element(const Fields &header)
  {
    const auto label = lines.number<std::size_t>(header, 0);
    const int type = lines.number<int>(header, 1);
    const auto count = lines.number<std::size_t>(header, 5);
    const NodeOrder *const order = order_of(type, count);
    if (order == nullptr && !is_connector(type))
      lines.fail(count == 5 || count == 13
                     ? pyramid_refusal(label)
                     : "element " + std::to_string(label) + " has the type " +
                           std::to_string(type) + " and " + std::to_string(count) +
                           " nodes, which is not supported.");
    if (order == nullptr)
      connectors.insert(label);
    else
      element_labels.add(label, lines.location());
    if (is_beam(type))
      lines.next_words("the cross section of a beam");

    Nodes own;
    while (own.size() < count)
    {
      const Fields words = lines.next_words("the nodes of an element");
      for (std::size_t word = 0; word < words.size(); ++word)
        own.push_back(node_labels.at(lines.number<std::size_t>(words, word), lines.location()));
    }
    if (own.size() > count)
      lines.fail("element " + std::to_string(label) + " does not have the " +
                 std::to_string(count) + " nodes that it announces.");
    if (order == nullptr)
      skipped.add("elements of the types", std::to_string(type));
    else
      elements.push_back({order, std::move(own), label});
  }

  void read_group(const Fields &header)
  {
    constexpr int node_code = 7;
    constexpr int element_code = 8;
    constexpr std::size_t words_of_member = 4;

    auto members = lines.number<std::size_t>(header, 7);
    lines.next_words("the name of a group");
    Group group = {std::string(lines.line())};
    while (members > 0)
    {
      const Fields words = lines.next_words("the members of a group");
      for (std::size_t word = 0; word < words.size(); word += words_of_member)
      {
        const int code = lines.number<int>(words, word);
        const auto label = lines.number<std::size_t>(words, word + 1);
        if (members-- == 0)
          lines.fail("the group " + excerpt(group.name) + " has more members than it announces.");
        if (code == node_code)
          group.nodes.push_back(node_labels.at(label, lines.location()));
        else if (code != element_code)
          skipped.add("members that are neither nodes nor elements, in groups", group.name);
        else if (connectors.count(label) == 0)
          group.elements.push_back(element_labels.at(label, lines.location()));
      }
    }
    groups.push_back(std::move(group));
  }

  LineReader lines;
  std::vector<Coordinates> nodes;
  std::vector<Element> elements;
  std::vector<Group> groups;
  LabelIndex node_labels{"node"};
  LabelIndex element_labels{"element"};
  std::set<std::size_t> connectors;
  Skipped skipped;
};

class Unv : public MeshReader
{
public:
  explicit Unv(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override { return extension_of(path) == ".unv"; }

  MeshDescription read(const std::string &path) const override { return UnvFile(path).read(); }
};
} // namespace

RESIDUA_PLUGIN(Unv, "unv", "Universal .unv files of I-deas and Salome, with their groups.")
