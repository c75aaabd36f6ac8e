#pragma once

#include "abaqus_lines.h"
#include "abaqus_model.h"

#include <set>
#include <tuple>

namespace residua::readers::abaqus
{
/// Reads the keywords that describe the mesh, and lists the others as skipped.
class Parser
{
public:
  explicit Parser(const std::string &path)
    : lines(path)
  {
  }

  Model run()
  {
    while (const std::optional<Keyword> keyword = lines.next_keyword())
      read_block(*keyword);
    if (!open_blocks.empty())
      fail("the file is cut off: it has no *END " + open_blocks.back() + ".");
    if (model.elements.empty())
      fail("the file is cut off, or has no mesh: there are no elements.");
    return std::move(model);
  }

private:
  enum class Members
  {
    elements,
    nodes
  };

  [[noreturn]] void fail(const std::string &cause) const { lines.current().fail(cause); }

  std::size_t label(const Fields &fields, const std::size_t index) const
  {
    return lines.current().number<std::size_t>(fields, index);
  }

  /// Three entries from `first` on. Blank or missing ones are 0.
  Coordinates point(const Fields &fields, const std::size_t first) const
  {
    Coordinates x = {};
    for (std::size_t index = first; index < std::min(first + 3, fields.size()); ++index)
      if (!fields[index].empty())
        x[index - first] = lines.current().number<double>(fields, index);
    return x;
  }

  std::string required(const Keyword &keyword, const std::string &option) const
  {
    if (keyword.value(option).empty())
      fail("this keyword needs the option '" + option + "='.");
    return keyword.value(option);
  }

  /// The assembly has its own sets, and its own nodes, which are reference points.
  bool in_assembly() const { return !open_blocks.empty() && open_blocks.back() == "ASSEMBLY"; }

  void read_block(const Keyword &keyword)
  {
    static const std::set<std::string> generating = {"ngen", "nfill", "ncopy",
                                                     "nmap", "elgen", "elcopy"};
    static const std::set<std::string> sections = {"solidsection", "shellsection",
                                                   "membranesection"};
    static const std::map<std::string, std::string> blocks = {
        {"part", "PART"}, {"assembly", "ASSEMBLY"}, {"instance", "INSTANCE"}};

    const std::string &name = keyword.name;
    if (blocks.count(name) > 0)
      open_block(blocks.at(name));
    else if (starts_with(name, "end") && blocks.count(name.substr(3)) > 0 && !open_blocks.empty())
      open_blocks.pop_back();
    else if (name == "node")
      read_nodes(keyword);
    else if (name == "element")
      read_elements(keyword);
    else if (name == "elset")
      read_set(keyword, Members::elements);
    else if (name == "nset")
      read_set(keyword, Members::nodes);
    else if (name == "surface")
      read_surface(keyword);
    else if (sections.count(name) > 0 && keyword.has("material"))
      model.sections.push_back(
          {required(keyword, "material"),
           find_set(Members::elements, required(keyword, "elset"), in_assembly())});
    else if (generating.count(name) > 0 || (name == "system" && lines.next_data()))
      fail("*" + name +
           " is not supported. Export the mesh with all nodes and elements written out.");
    else if (name != "heading" && name != "system")
      model.skipped.add("keywords", "*" + keyword.spelling);

    if (name == "instance")
      read_instance(keyword);
    if (name == "endinstance")
      place_instance();
  }

  void open_block(const std::string &block)
  {
    if (!seen_blocks.insert(block).second)
      fail("this is a second *" + block +
           ", but only one is supported. Merge the parts, or write "
           "the input file without parts and assemblies.");
    open_blocks.push_back(block);
  }

  void read_nodes(const Keyword &keyword)
  {
    if (!in_assembly() && keyword.has("system") && lower_case(keyword.value("system")) != "r")
      fail("only nodes in rectangular coordinates are supported.");
    Labels unnamed;
    Labels &members = keyword.has("nset")
                          ? set_named(Members::nodes, keyword.value("nset"), SetKind::named).labels
                          : unnamed;
    while (const std::optional<Fields> fields = lines.next_data())
    {
      const std::size_t number = label(*fields, 0);
      if (in_assembly())
      {
        reference_points.insert(number);
        model.skipped.count("reference points");
        continue;
      }
      if (!model.node_of_label.emplace(number, model.nodes.size()).second)
        fail("node " + std::string(fields->front()) + " is defined twice.");
      model.nodes.push_back(point(*fields, 1));
      members.push_back({number, number});
    }
  }

  void read_elements(const Keyword &keyword)
  {
    const std::string name = lower_case(required(keyword, "type"));
    Labels unnamed;
    Labels &members =
        keyword.has("elset")
            ? set_named(Members::elements, keyword.value("elset"), SetKind::element_block).labels
            : unnamed;
    if (is_connector(name))
      return model.skipped.add("elements of the types", keyword.value("type"));
    const std::optional<ElementType> type = element_type(name);
    if (!type)
      fail("elements of the type " + excerpt(keyword.value("type")) + " are not supported.");
    if (in_assembly())
      fail("elements outside the instance are not supported.");

    while (const std::optional<Fields> fields = lines.next_data())
    {
      const std::size_t number = label(*fields, 0);
      if (!type->kind)
        fail(pyramid_refusal(number));
      Element element = {*type->kind, {}, lines.current().location()};
      element.nodes = read_element_nodes(*fields, type->nodes);
      if (element.kind.dimension == 1) // A line lists its nodes from end to end.
        std::swap(element.nodes[1], element.nodes.back());
      if (!model.elements.emplace(number, std::move(element)).second)
        fail("element " + std::to_string(number) + " is defined twice.");
      members.push_back({number, number});
    }
  }

  /// Those after the element's label, and on the lines that continue it.
  Nodes read_element_nodes(const Fields &first_line, const std::size_t count)
  {
    Nodes nodes;
    std::optional<Fields> fields = Fields(first_line.begin() + 1, first_line.end());
    while (fields)
    {
      for (std::size_t index = 0; index < fields->size(); ++index)
        nodes.push_back(label(*fields, index));
      // Some writers leave out the comma after a full line.
      const bool continues = lines.current().line().back() == ',' || fields->size() >= 15;
      fields = nodes.size() < count && continues ? lines.next_data() : std::nullopt;
    }
    if (nodes.size() != count)
      fail("the element is cut off or of another type: it has " + std::to_string(nodes.size()) +
           " nodes instead of " + std::to_string(count) + ".");
    return nodes;
  }

  std::vector<Set> &sets_of(const Members members)
  {
    return members == Members::nodes ? model.node_sets : model.sets;
  }

  Set &set_named(const Members members, const std::string &name, const SetKind kind)
  {
    std::vector<Set> &sets = sets_of(members);
    const auto [entry, is_new] =
        set_of_name.emplace(std::tuple(members, in_assembly(), lower_case(name)), sets.size());
    if (is_new)
      sets.push_back({name, kind, {}});
    return sets[entry->second];
  }

  std::size_t find_set(const Members members, const std::string &name, const bool of_assembly)
  {
    // What follows the assembly refers to its sets too.
    for (const bool scope : {of_assembly, !of_assembly})
      if (const auto found = set_of_name.find({members, scope, lower_case(name)});
          found != set_of_name.end())
      {
        sets_of(members)[found->second].is_referred_to = true;
        return found->second;
      }
    fail(std::string("there is no ") + (members == Members::nodes ? "node" : "element") + " set " +
         excerpt(name) + ".");
  }

  /// Adds a member or a set, whose name may start with that of the instance.
  void add_labels(const Members members, const std::string_view field, bool of_assembly,
                  Labels &labels)
  {
    std::string name = unquoted(field);
    if (!instance_prefix.empty() && starts_with(lower_case(name), instance_prefix))
    {
      name.erase(0, instance_prefix.size());
      of_assembly = false;
    }
    if (const std::optional<std::size_t> number = parsed<std::size_t>(name))
      return add_range(members, {*number, *number}, of_assembly, labels);
    const Labels &others = sets_of(members)[find_set(members, name, of_assembly)].labels;
    labels.insert(labels.end(), others.begin(), others.end());
  }

  /// A reference point may have the label of a node of the mesh.
  void add_range(const Members members, const LabelRange &range, const bool of_assembly,
                 Labels &labels) const
  {
    if (members == Members::elements || !of_assembly || reference_points.count(range.first) == 0)
      labels.push_back(range);
  }

  void read_set(const Keyword &keyword, const Members members)
  {
    const std::string name = required(keyword, members == Members::nodes ? "nset" : "elset");
    const bool of_assembly = in_assembly() && !keyword.has("instance");
    Labels added;
    if (members == Members::nodes && keyword.has("elset"))
      add_nodes_of(keyword.value("elset"), of_assembly, added);
    while (const std::optional<Fields> fields = lines.next_data())
      if (keyword.has("generate"))
      {
        const LabelRange range = {label(*fields, 0), label(*fields, 1),
                                  fields->size() > 2 ? label(*fields, 2) : 1};
        if (range.step == 0 || range.last < range.first)
          fail("expected a first number, a last one that is not lower, and a step from 1.");
        add_range(members, range, of_assembly, added);
      }
      else
        for (const std::string_view field : *fields)
          if (!field.empty())
            add_labels(members, field, of_assembly, added);
    Labels &labels =
        set_named(members, name, keyword.has("internal") ? SetKind::internal : SetKind::named)
            .labels;
    labels.insert(labels.end(), added.begin(), added.end());
  }

  void add_nodes_of(const std::string &element_set, const bool of_assembly, Labels &nodes)
  {
    Labels elements;
    add_labels(Members::elements, element_set, of_assembly, elements);
    model.for_each_element(elements,
                           [&](std::size_t /*label*/, const Element &element)
                           {
                             for (const std::size_t node : element.nodes)
                               nodes.push_back({node, node});
                           });
  }

  void read_surface(const Keyword &keyword)
  {
    const std::string type = keyword.has("type") ? lower_case(keyword.value("type")) : "element";
    if (keyword.has("combine") || keyword.has("crop") || (type != "element" && type != "node"))
      model.skipped.add("combined, cropped or analytical surfaces", keyword.value("name"));
    else if (type == "node")
      read_node_surface(required(keyword, "name"));
    else
      read_element_surface(required(keyword, "name"));
  }

  void read_node_surface(const std::string &name)
  {
    Set surface = {name, SetKind::named, {}};
    while (const std::optional<Fields> fields = lines.next_data())
      add_labels(Members::nodes, fields->front(), in_assembly(), surface.labels);
    model.node_surfaces.push_back(std::move(surface));
  }

  void read_element_surface(const std::string &name)
  {
    Surface surface = {name, {}};
    while (const std::optional<Fields> fields = lines.next_data())
    {
      SurfacePiece piece = {{}, std::nullopt, lines.current().location()};
      add_labels(Members::elements, fields->front(), in_assembly(), piece.labels);
      const std::string side = fields->size() > 1 ? lower_case((*fields)[1]) : "";
      if (starts_with(side, "s") || starts_with(side, "e"))
        piece.face = parsed<std::size_t>(side.substr(1));
      piece.takes_faces_of_cells = side != "spos" && side != "sneg";
      if (piece.takes_faces_of_cells && !piece.face && !side.empty() && side != "edge")
        fail("expected a face such as S1, but found " + excerpt(side) + ".");
      surface.pieces.push_back(std::move(piece));
    }
    model.surfaces.push_back(std::move(surface));
  }

  void read_instance(const Keyword &keyword)
  {
    instance_prefix = lower_case(required(keyword, "name")) + ".";
    if (const std::optional<Fields> fields = lines.next_data())
      shift = point(*fields, 0);
    if (const std::optional<Fields> fields = lines.next_data())
      if (lines.current().number<double>(*fields, 6) != 0)
        fail("a rotated instance is not supported. Write the input file without parts and "
             "assemblies.");
  }

  void place_instance()
  {
    for (Coordinates &node : model.nodes)
      for (int axis = 0; axis < 3; ++axis)
        node[axis] += shift[axis];
  }

  Lines lines;
  Model model;
  std::vector<std::string> open_blocks;
  std::set<std::string> seen_blocks;
  /// By its members, whether the set is the assembly's, and its name in lower case.
  std::map<std::tuple<Members, bool, std::string>, std::size_t> set_of_name;
  std::set<std::size_t> reference_points;
  std::string instance_prefix;
  Coordinates shift = {};
};
} // namespace residua::readers::abaqus
