#pragma once

#include "abaqus_elements.h"

#include <residua/errors.h>

#include <unordered_map>

namespace residua::readers::abaqus
{
struct Element
{
  CellKind kind;
  /// The labels of its nodes, corners first.
  Nodes nodes;
  Location location;
};

struct LabelRange
{
  std::size_t first = 0;
  std::size_t last = 0;
  std::size_t step = 1;
};

using Labels = std::vector<LabelRange>;

/// Where a set comes from. An element in several sets belongs to the earliest kind.
enum class SetKind
{
  named,
  element_block,
  internal
};

struct ElementSet
{
  std::string name;
  SetKind kind = SetKind::named;
  Labels labels;
};

struct SurfacePiece
{
  Labels labels;
  /// From 1. None stands for all faces.
  std::optional<std::size_t> face;
  Location location;
  /// False if only elements that are faces themselves count.
  bool takes_faces_of_cells = false;
};

struct Surface
{
  std::string name;
  std::vector<SurfacePiece> pieces;
};

struct Section
{
  std::string material;
  /// An index into the sets.
  std::size_t set = 0;
};

/// What an input file says about its mesh.
struct Model
{
  std::vector<Coordinates> nodes;
  std::unordered_map<std::size_t, std::size_t> node_of_label;
  std::map<std::size_t, Element> elements;
  std::vector<ElementSet> sets;
  std::vector<Surface> surfaces;
  std::vector<Section> sections;
};

/// Turns a model into a description.
class Translation
{
public:
  explicit Translation(Model model)
    : model(std::move(model))
  {
  }

  MeshDescription run()
  {
    for (auto &[label, element] : model.elements)
    {
      mesh.dimension = std::max(mesh.dimension, element.kind.dimension);
      replace_labels_by_indices(element);
    }
    mesh.nodes = std::move(model.nodes);

    for (const Surface &surface : model.surfaces)
      add_surface(surface);
    for (const Section &section : model.sections)
      add_material(section.material, model.sets[section.set].labels);
    for (const SetKind kind : {SetKind::named, SetKind::element_block})
      for (const ElementSet &set : model.sets)
        if (set.kind == kind)
        {
          add_surface({set.name, {{set.labels, std::nullopt, {}}}});
          add_material(set.name, set.labels);
        }
    add_cells();
    return std::move(mesh);
  }

private:
  void replace_labels_by_indices(Element &element) const
  {
    for (std::size_t &node : element.nodes)
    {
      const auto found = model.node_of_label.find(node);
      if (found == model.node_of_label.end())
        throw InputError(element.location, "there is no node " + std::to_string(node) + ".");
      node = found->second;
    }
  }

  /// Ranges may hold labels that no element has.
  template <typename Action>
  void for_each_element(const Labels &labels, const Action &action) const
  {
    for (const LabelRange &range : labels)
      for (auto entry = model.elements.lower_bound(range.first);
           entry != model.elements.end() && entry->first <= range.last; ++entry)
        if ((entry->first - range.first) % range.step == 0)
          action(entry->first, entry->second);
  }

  /// Adds a group with the next id, unless one has this name.
  static std::size_t group_named(const std::string &name,
                                 std::vector<MeshDescription::Group> &groups)
  {
    for (std::size_t group = 0; group < groups.size(); ++group)
      if (lower_case(groups[group].name) == lower_case(name))
        return group;
    groups.push_back({static_cast<int>(groups.size()) + 1, name});
    return groups.size() - 1;
  }

  static void add_faces_of(const Element &cell, const SurfacePiece &piece,
                           std::vector<Nodes> &found)
  {
    const std::vector<Nodes> &faces = topology_of(cell.kind).faces;
    if (piece.face && (*piece.face == 0 || *piece.face > faces.size()))
      throw InputError(piece.location,
                       "these elements have no face " + std::to_string(*piece.face) + ".");
    for (std::size_t face = 0; face < faces.size(); ++face)
      if (!piece.face || *piece.face == face + 1)
        for (std::size_t &corner : found.emplace_back(faces[face]))
          corner = cell.nodes[corner];
  }

  void add_surface(const Surface &surface)
  {
    std::vector<Nodes> faces;
    for (const SurfacePiece &piece : surface.pieces)
      for_each_element(piece.labels,
                       [&](std::size_t /*label*/, const Element &element)
                       {
                         if (element.kind.dimension == mesh.dimension - 1)
                           faces.emplace_back(element.nodes).resize(element.kind.corners);
                         else if (element.kind.dimension == mesh.dimension &&
                                  piece.takes_faces_of_cells)
                           add_faces_of(element, piece, faces);
                       });
    if (faces.empty())
      return;
    const std::size_t boundary = group_named(surface.name, mesh.boundaries);
    for (Nodes &face : faces)
      mesh.faces.push_back({std::move(face), boundary});
  }

  /// For the cells that have none yet.
  void add_material(const std::string &name, const Labels &labels)
  {
    std::optional<std::size_t> material;
    for_each_element(labels,
                     [&](const std::size_t label, const Element &element)
                     {
                       if (element.kind.dimension < mesh.dimension ||
                           material_of_label.count(label) > 0)
                         return;
                       if (!material)
                         material = group_named(name, mesh.materials);
                       material_of_label[label] = *material;
                     });
  }

  std::optional<std::size_t> layout_of(const Element &element)
  {
    if (element.nodes.size() == element.kind.corners)
      return std::nullopt;
    const auto [entry, is_new] = layout_of_size.emplace(element.nodes.size(), mesh.layouts.size());
    if (is_new)
      mesh.layouts.push_back(quadratic_layout(element.kind, element.nodes.size()));
    return entry->second;
  }

  void add_cells()
  {
    const std::size_t no_material = mesh.materials.size();
    for (const auto &[label, element] : model.elements)
      if (element.kind.dimension == mesh.dimension)
      {
        mesh.cells.push_back(make_cell(element.kind, element.nodes, label, layout_of(element)));
        mesh.cells.back().material =
            material_of_label.try_emplace(label, no_material).first->second;
        if (mesh.cells.back().material == mesh.materials.size())
          mesh.materials.emplace_back();
      }
  }

  Model model;
  MeshDescription mesh;
  std::unordered_map<std::size_t, std::size_t> material_of_label;
  std::map<std::size_t, std::size_t> layout_of_size;
};
} // namespace residua::readers::abaqus
