#pragma once

#include "cell_kind.h"
#include "skipped.h"

#include <algorithm>
#include <map>

namespace residua::readers
{
/// A cell of any dimension, with the number of its material or boundary.
struct NumberedElement
{
  CellKind kind;
  MeshDescription::Cell cell;
  std::optional<int> id;
};

/// Those of the highest dimension become cells, and those of the next lower one become faces.
inline void add_elements(std::vector<NumberedElement> &&elements, MeshDescription &mesh,
                         Skipped &skipped)
{
  for (const NumberedElement &element : elements)
    mesh.dimension = std::max(mesh.dimension, element.kind.dimension);

  std::map<int, std::size_t> materials;
  std::map<int, std::size_t> boundaries;
  for (const auto &[kind, cell, id] : elements)
    if (kind.dimension == mesh.dimension)
      materials.try_emplace(id.value_or(0));
    else if (kind.dimension == mesh.dimension - 1 && id)
      boundaries.try_emplace(*id);
  const auto list = [](auto &indices, std::vector<MeshDescription::Group> &groups)
  {
    for (auto &[id, index] : indices)
    {
      index = groups.size();
      groups.push_back({id, ""});
    }
  };
  list(materials, mesh.materials);
  list(boundaries, mesh.boundaries);

  for (auto &[kind, cell, id] : elements)
    if (kind.dimension == mesh.dimension)
    {
      cell.material = materials[id.value_or(0)];
      mesh.cells.push_back(std::move(cell));
    }
    else if (kind.dimension == mesh.dimension - 1 && id)
    {
      cell.nodes.resize(kind.corners);
      mesh.faces.push_back({std::move(cell.nodes), boundaries[*id]});
    }
    else
      skipped.count(kind.dimension == mesh.dimension - 1 ? "faces without an id"
                                                         : neither_cells_nor_faces);
}
} // namespace residua::readers
