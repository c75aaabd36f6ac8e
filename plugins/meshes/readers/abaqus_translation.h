#pragma once

#include "abaqus_model.h"
#include "hohqmesh_cells.h"
#include "node_set_faces.h"

namespace residua::readers::abaqus
{
/// Turns a model into a description.
class Translation
{
public:
  Translation(Model model, std::optional<hohqmesh::Comments> comments)
    : model(std::move(model))
    , comments(std::move(comments))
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
      if (!add_surface(surface))
        model.skipped.add("surfaces without faces", surface.name);
    for (const Section &section : model.sections)
      if (!add_material(section.material, model.sets[section.set].labels))
        model.skipped.add("sections without cells of their own", section.material);
    for (const SetKind kind : {SetKind::named, SetKind::element_block})
      for (const Set &set : model.sets)
        if (set.kind == kind)
          add_set(set);
    add_cells();

    const std::size_t faces_of_elements = mesh.faces.size();
    add_node_sets();
    if (comments)
    {
      add_named_sides(*comments);
      hohqmesh::Bending(*comments, mesh).run();
    }
    keep_untagged(faces_of_elements);
    mesh.skipped = model.skipped.phrases();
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
        found.push_back(picked(cell.nodes, faces[face]));
  }

  /// False if there are none.
  bool add_faces(const std::string &name, std::vector<Nodes> faces)
  {
    if (faces.empty())
      return false;
    const std::size_t boundary = group_named(name, mesh.boundaries);
    for (Nodes &face : faces)
      mesh.faces.push_back({std::move(face), boundary});
    return true;
  }

  bool add_surface(const Surface &surface)
  {
    std::vector<Nodes> faces;
    for (const SurfacePiece &piece : surface.pieces)
      model.for_each_element(piece.labels,
                             [&](std::size_t /*label*/, const Element &element)
                             {
                               if (element.kind.dimension == mesh.dimension - 1)
                                 faces.emplace_back(element.nodes).resize(element.kind.corners);
                               else if (element.kind.dimension == mesh.dimension &&
                                        piece.takes_faces_of_cells)
                                 add_faces_of(element, piece, faces);
                             });
    return add_faces(surface.name, std::move(faces));
  }

  /// For the cells that have none yet. False if there are none.
  bool add_material(const std::string &name, const Labels &labels)
  {
    std::optional<std::size_t> material;
    model.for_each_element(labels,
                           [&](const std::size_t label, const Element &element)
                           {
                             if (element.kind.dimension < mesh.dimension ||
                                 material_of_label.count(label) > 0)
                               return;
                             if (!material)
                               material = group_named(name, mesh.materials);
                             material_of_label[label] = *material;
                           });
    return material.has_value();
  }

  void add_set(const Set &set)
  {
    const bool has_faces = add_surface({set.name, {{set.labels, std::nullopt, {}}}});
    const bool has_cells = add_material(set.name, set.labels);
    if (!has_faces && !has_cells && set.kind == SetKind::named && !set.is_referred_to)
      model.skipped.add("element sets that give no boundary or material", set.name);
  }

  std::vector<bool> members_of(const Set &set)
  {
    std::vector<bool> is_member(mesh.nodes.size());
    for (const auto &[first, last, step] : set.labels)
      // A range may be far longer than the mesh, and hold labels that no node has.
      if ((last - first) / step >= mesh.nodes.size())
      {
        for (const auto &[label, node] : model.node_of_label)
          if (label >= first && label <= last && (label - first) % step == 0)
            is_member[node] = true;
      }
      else
        for (std::size_t i = 0; i <= (last - first) / step; ++i)
          if (const auto found = model.node_of_label.find(first + i * step);
              found != model.node_of_label.end())
            is_member[found->second] = true;
          else if (first == last)
            model.skipped.add("nodes that do not exist, in sets", set.name);
    return is_member;
  }

  void add_node_sets()
  {
    if (model.node_sets.empty() && model.node_surfaces.empty())
      return;
    const NodeSetFaces finder(mesh);
    for (const Set &surface : model.node_surfaces)
      if (!add_faces(surface.name, finder.faces_in(members_of(surface))))
        model.skipped.add("surfaces without faces", surface.name);

    // Faces say more than their corners do, which may span other faces too.
    std::set<std::string> taken;
    for (const MeshDescription::Group &boundary : mesh.boundaries)
      taken.insert(lower_case(boundary.name));
    for (const Set &set : model.node_sets)
    {
      if (set.kind == SetKind::internal)
        continue;
      if (taken.count(lower_case(set.name)) > 0)
        model.skipped.add("node sets with the name of a boundary", set.name);
      else if (const std::vector<bool> is_member = members_of(set);
               finder.is_region(is_member) || !add_faces(set.name, finder.faces_in(is_member)))
        model.skipped.add("node sets that are no boundary", set.name);
    }
  }

  void add_named_sides(const hohqmesh::Comments &given)
  {
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      for (std::size_t side = 0; side < given.cells[cell].names.size(); ++side)
        if (const std::string &name = given.cells[cell].names[side]; !name.empty())
          add_faces(name, {hohqmesh::corners_of_side(mesh.cells[cell].nodes, side)});
  }

  /// Faces that no element set or surface names also answer to `untagged`, and to that first. So a
  /// case that does not know their other names fits the mesh, as does its checkpoint.
  void keep_untagged(const std::size_t faces_of_elements)
  {
    const auto others = mesh.faces.begin() + faces_of_elements;
    if (others == mesh.faces.end())
      return;
    std::set<FaceKey> tagged;
    for (auto face = mesh.faces.begin(); face != others; ++face)
      tagged.insert(key_of(face->nodes));
    const std::size_t groups = mesh.boundaries.size();
    const std::size_t untagged = group_named("untagged", mesh.boundaries);
    if (untagged == groups)
      mesh.boundaries.back().id = 0;
    std::vector<MeshDescription::Face> added;
    for (auto face = others; face != mesh.faces.end(); ++face)
      if (tagged.insert(key_of(face->nodes)).second)
        added.push_back({face->nodes, untagged});
    mesh.faces.insert(others, added.begin(), added.end());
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
      else if (element.kind.dimension < mesh.dimension - 1)
        model.skipped.count(neither_cells_nor_faces);
  }

  Model model;
  std::optional<hohqmesh::Comments> comments;
  MeshDescription mesh;
  std::unordered_map<std::size_t, std::size_t> material_of_label;
  std::map<std::size_t, std::size_t> layout_of_size;
};
} // namespace residua::readers::abaqus
