#pragma once

#include "node_order.h"
#include "node_set_faces.h"
#include "skipped.h"

#include <residua/errors.h>

#include <limits>

namespace residua::readers
{
/// What a file calls a set. It has a name, an id, or both.
struct SetName
{
  std::string name;
  std::optional<long long> id = std::nullopt;

  std::string text() const { return name.empty() && id ? std::to_string(*id) : name; }
};

/// Boundaries or materials. Sets of one name make one group.
class Groups
{
public:
  bool has(const SetName &set) const { return index_of_name.count(set.text()) > 0; }

  /// A new group has the id of the set if that is free, and otherwise the next after all others.
  std::size_t index_of(const SetName &set)
  {
    const auto [entry, is_new] = index_of_name.emplace(set.text(), groups.size());
    if (is_new)
    {
      const bool keeps_id = set.id && *set.id >= 0 &&
                            *set.id < std::numeric_limits<int>::max() / 2 &&
                            ids.count(static_cast<int>(*set.id)) == 0;
      const int next = ids.empty() ? 1 : *ids.rbegin() + 1;
      groups.push_back({keeps_id ? static_cast<int>(*set.id) : next, set.text()});
      ids.insert(groups.back().id);
    }
    return entry->second;
  }

  const std::vector<MeshDescription::Group> &list() const { return groups; }

private:
  std::vector<MeshDescription::Group> groups;
  std::map<std::string, std::size_t> index_of_name;
  std::set<int> ids;
};

/// Makes a description of elements, and of named sets of elements, faces or nodes.
class Assembly
{
public:
  Assembly(const std::string &path, std::vector<Coordinates> nodes, std::vector<Element> elements,
           Skipped &skipped)
    : skipped(skipped)
  {
    mesh.nodes = std::move(nodes);
    for (const Element &element : elements)
      mesh.dimension = std::max(mesh.dimension, element.order->kind.dimension);
    if (mesh.dimension == 0)
      throw InputError({path}, "the mesh has no cells.");
    for (Element &element : elements)
    {
      const int codimension = mesh.dimension - element.order->kind.dimension;
      places.push_back({codimension, codimension == 0 ? mesh.cells.size() : faces.size()});
      if (codimension == 0)
        mesh.cells.push_back(cell_of(std::move(element), mesh));
      else if (codimension == 1)
        faces.push_back(element.corners());
      else
        skipped.count(neither_cells_nor_faces);
    }
  }

  /// With the faces that have been named so far.
  const MeshDescription &description() const { return mesh; }

  /// Null for an element of a lower dimension.
  const MeshDescription::Cell *cell(const std::size_t element) const
  {
    return places[element].codimension == 0 ? &mesh.cells[places[element].index] : nullptr;
  }

  bool is_face(const std::size_t element) const { return places[element].codimension == 1; }

  /// The corners of an element that is a face.
  const Nodes &face(const std::size_t element) const { return faces[places[element].index]; }

  /// For a face that has got a name through its nodes.
  void count_as_named(const std::size_t element) { places[element].is_named = true; }

  void add_face(const SetName &set, Nodes corners)
  {
    mesh.faces.push_back({std::move(corners), boundaries.index_of(set)});
  }

  /// A boundary for the faces among these elements, and a material for the cells that have none
  /// yet. False if there are neither.
  bool add_set(const SetName &set, const std::vector<std::size_t> &elements)
  {
    bool is_used = false;
    for (const std::size_t element : elements)
    {
      Place &place = places[element];
      if (is_face(element))
        add_face(set, face(element));
      else if (place.codimension == 0 && !place.is_named)
        mesh.cells[place.index].material = materials.index_of(set);
      else
        continue;
      is_used = place.is_named = true;
    }
    return is_used;
  }

  /// A boundary of the faces on the outline whose corners are all among these nodes. False if there
  /// are none.
  bool add_faces_at(const SetName &set, const Nodes &nodes)
  {
    std::vector<Nodes> found = outline().faces_in(membership(nodes));
    for (Nodes &corners : found)
      add_face(set, std::move(corners));
    return !found.empty();
  }

  /// For a set that need not be meant as a boundary.
  void add_node_set(const SetName &set, const Nodes &nodes)
  {
    if (boundaries.has(set))
      skipped.add("node sets with the name of a boundary", set.text());
    else if (outline().is_region(membership(nodes)) || !add_faces_at(set, nodes))
      skipped.add("node sets that are no boundary", set.text());
  }

  const NodeSetFaces &outline()
  {
    if (!finder)
      finder.emplace(mesh);
    return *finder;
  }

  MeshDescription finish()
  {
    for (const Place &place : places)
      if (!place.is_named && place.codimension == 0)
        mesh.cells[place.index].material = materials.index_of({"", 0});
      else if (!place.is_named && place.codimension == 1)
        skipped.count("faces in no group");
    mesh.boundaries = boundaries.list();
    mesh.materials = materials.list();
    mesh.skipped = skipped.phrases();
    return std::move(mesh);
  }

private:
  /// Where an element went.
  struct Place
  {
    int codimension = 0;
    /// Into the cells or the faces.
    std::size_t index = 0;
    bool is_named = false;
  };

  std::vector<bool> membership(const Nodes &nodes) const
  {
    std::vector<bool> is_member(mesh.nodes.size());
    for (const std::size_t node : nodes)
      is_member[node] = true;
    return is_member;
  }

  Skipped &skipped;
  MeshDescription mesh;
  std::vector<Place> places;
  std::vector<Nodes> faces;
  Groups boundaries;
  Groups materials;
  std::optional<NodeSetFaces> finder;
};
} // namespace residua::readers
