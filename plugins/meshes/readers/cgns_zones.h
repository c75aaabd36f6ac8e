#pragma once

#include "cgns_file.h"
#include "cgns_node_order.h"

#include <numeric>
#include <unordered_map>

namespace residua::readers::cgns
{
/// A patch, a section or a zone, as indices into the model's elements or nodes.
struct Set
{
  std::string name;
  std::string family = {};
  bool is_wall = false;
  std::vector<std::size_t> elements = {};
  Nodes nodes = {};
};

/// All zones, side by side and not yet joined.
struct Model
{
  std::vector<Coordinates> nodes;
  std::vector<std::size_t> zone_of_node;
  std::vector<Element> elements;
  std::vector<Set> patches;
  std::vector<Set> sections;
  std::vector<Set> zones;
  /// For each zone.
  std::vector<bool> is_structured;
};

/// Adds a zone to a model.
class ZoneTranslation
{
public:
  ZoneTranslation(const BinaryFile &file, const Zone &zone, Model &model)
    : file(file)
    , zone(zone)
    , model(model)
    , first_node(model.nodes.size())
  {
  }

  void run()
  {
    model.nodes.insert(model.nodes.end(), zone.nodes.begin(), zone.nodes.end());
    model.zone_of_node.resize(model.nodes.size(), model.zones.size());
    model.is_structured.push_back(zone.is_structured);

    const std::size_t first_element = model.elements.size();
    if (zone.is_structured)
      add_boxes({1, 1, 1}, zone.last_node);
    else
      for (const Section &section : zone.sections)
        add_section(section);
    model.zones.push_back({zone.name, zone.family, false, elements_from(first_element)});
    for (const Patch &patch : zone.patches)
      add_patch(patch);
  }

private:
  std::string in_zone(const std::string &thing) const
  {
    return thing + " of zone " + excerpt(zone.name);
  }

  std::vector<std::size_t> elements_from(const std::size_t first) const
  {
    std::vector<std::size_t> elements(model.elements.size() - first);
    std::iota(elements.begin(), elements.end(), first);
    return elements;
  }

  const NodeOrder &order_of(const cgsize_t number, const std::size_t label) const
  {
    static const std::map<std::string_view, CellKind> kinds = {
        {"NODE", vertex},       {"BAR", interval}, {"TRI", triangle},   {"QUAD", quadrilateral},
        {"TETRA", tetrahedron}, {"PENTA", prism},  {"HEXA", hexahedron}};
    static std::map<cgsize_t, NodeOrder> known;
    if (const auto found = known.find(number); found != known.end())
      return found->second;

    const bool exists = number >= 0 && number <= CGNS_ENUMV(HEXA_125);
    const auto type = exists ? static_cast<ElementType>(number) : CGNS_ENUMV(ElementTypeNull);
    const std::string_view name = cg_ElementTypeName(type);
    if (starts_with(name, "PYRA"))
      file.fail(pyramid_refusal(label));
    const auto kind = kinds.find(name.substr(0, name.find('_')));
    int nodes = 0;
    if (kind == kinds.end() || cg_npe(type, &nodes) != CG_OK)
      file.fail(in_zone("element " + std::to_string(label)) + " has the type " +
                std::to_string(number) + ", which is not supported.");
    // The types are listed by their orders.
    const int order = type >= CGNS_ENUMV(BAR_5) ? 4 : (type >= CGNS_ENUMV(BAR_4) ? 3 : 2);
    return known[number] = static_cast<std::size_t>(nodes) == kind->second.corners
                               ? linear_order(kind->second)
                               : CgnsLattice(kind->second, order).first(nodes);
  }

  void add_section(const Section &section)
  {
    auto entry = section.entries.begin();
    const auto next = [&]
    {
      if (entry == section.entries.end())
        file.fail(in_zone("section " + excerpt(section.name)) + " has too few nodes.");
      return *entry++;
    };
    const std::size_t first = model.elements.size();
    for (std::size_t label = section.first; label < section.first + section.elements; ++label)
    {
      const NodeOrder &order =
          order_of(section.type == CGNS_ENUMV(MIXED) ? next() : cgsize_t{section.type}, label);
      const std::string user = in_zone("element " + std::to_string(label));
      Nodes nodes(order.size());
      for (std::size_t &node : nodes)
        node = first_node + file.index(next(), zone.nodes.size(), "node", user);
      if (!element_of_label.emplace(label, model.elements.size()).second)
        file.fail(user + " is defined twice.");
      model.elements.push_back({&order, std::move(nodes), label});
    }
    model.sections.push_back({section.name, "", false, elements_from(first)});
  }

  std::size_t node_at(const Index &index) const
  {
    const Index &last = zone.last_node;
    return first_node + (index[0] - 1) + last[0] * ((index[1] - 1) + last[1] * (index[2] - 1));
  }

  /// The cells, faces or edges that fill the block between two nodes of a structured zone.
  void add_boxes(const Index &low, const Index &high)
  {
    static const std::array<NodeOrder, 4> boxes = {linear_order(vertex), linear_order(interval),
                                                   lexicographic_order(quadrilateral, 1),
                                                   lexicographic_order(hexahedron, 1)};
    Nodes offsets = {0};
    std::size_t dimension = 0;
    Index last = low;
    for (int axis = 0; axis < 3; ++axis)
      if (high[axis] > low[axis])
      {
        Index next = low;
        ++next[axis];
        for (const std::size_t offset : Nodes(offsets))
          offsets.push_back(offset + node_at(next) - node_at(low));
        last[axis] = high[axis] - 1;
        ++dimension;
      }
    std::size_t label = 0;
    for (Index at = low; at[2] <= last[2]; ++at[2])
      for (at[1] = low[1]; at[1] <= last[1]; ++at[1])
        for (at[0] = low[0]; at[0] <= last[0]; ++at[0])
        {
          Nodes nodes = offsets;
          for (std::size_t &node : nodes)
            node += node_at(at);
          model.elements.push_back({&boxes[dimension], std::move(nodes), ++label});
        }
  }

  /// The direction in which a range of face centers counts nodes. In the others it counts cells.
  int normal_of(const Patch &patch, const Index &low, const Index &high) const
  {
    if (patch.location >= CGNS_ENUMV(IFaceCenter) && patch.location <= CGNS_ENUMV(KFaceCenter))
      return patch.location - CGNS_ENUMV(IFaceCenter);
    std::vector<int> at_start;
    for (int axis = 0; axis < zone.directions; ++axis)
      if (low[axis] == zone.last_node[axis])
        return axis;
      else if (high[axis] == 1)
        at_start.push_back(axis);
    if (at_start.size() != 1 || patch.location == CGNS_ENUMV(CellCenter))
      file.fail(in_zone("patch " + excerpt(patch.name)) +
                " does not say which faces it means. Save the patches at the vertices.");
    return at_start.front();
  }

  void add_range(const Patch &patch, const Index &low, Index high, Set &set)
  {
    const std::string user = in_zone("patch " + excerpt(patch.name));
    const bool at_nodes = patch.location == CGNS_ENUMV(Vertex);
    if (!at_nodes && !zone.is_structured)
    {
      for (cgsize_t label = low[0]; label <= high[0]; ++label)
        if (const auto found = element_of_label.find(label); found != element_of_label.end())
          set.elements.push_back(found->second);
        else
          file.fail(user + " has the element " + std::to_string(label) + ", which does not exist.");
      return;
    }
    const int normal = at_nodes ? 0 : normal_of(patch, low, high);
    for (int axis = 0; axis < zone.directions; ++axis)
    {
      high[axis] += !at_nodes && axis != normal ? 1 : 0;
      for (const cgsize_t end : {low[axis], high[axis]})
        file.index(end, zone.last_node[axis], zone.is_structured ? "index" : "node", user);
    }
    if (zone.is_structured && low != high)
      add_boxes(low, high);
    else
      for (std::size_t node = node_at(low); node <= node_at(high); ++node)
        set.nodes.push_back(node);
  }

  void add_patch(const Patch &patch)
  {
    Set set = {patch.name, patch.family, patch.is_wall};
    const std::size_t first = model.elements.size();
    for (const auto &[low, high] : patch.ranges)
      add_range(patch, low, high, set);
    if (zone.is_structured)
      set.elements = elements_from(first);
    model.patches.push_back(std::move(set));
  }

  const BinaryFile &file;
  const Zone &zone;
  Model &model;
  std::size_t first_node;
  std::unordered_map<std::size_t, std::size_t> element_of_label;
};
} // namespace residua::readers::cgns
