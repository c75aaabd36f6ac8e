#include "mesh/forest/box_balance.h"

#include "mesh/forest/ghost_exchange.h"

#include <utility>

namespace residua
{
namespace
{
/// Levels only rise. All parts of a cell have the same ones, so the present faces tell who will be
/// neighbors.
class Balance
{
public:
  Balance(const LocalMesh &mesh_, const std::vector<CellChange> &wishes)
    : mesh(mesh_)
  {
    levels.reserve(mesh.cells.size());
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
    {
      const auto [split, merge] = wishes[cell];
      levels.push_back(mesh.cells[cell].parent(merge).part(0, split).levels);
      if (merge != 0)
        merging.emplace_back(cell, family_of(mesh, cell, merge));
    }
  }

  /// Its result is the least one, in whatever order it goes.
  void limit_differences()
  {
    for (bool was_unsettled = true; was_unsettled;)
    {
      append_ghosts(mesh, levels);
      was_unsettled = false;
      for (has_risen = true; std::exchange(has_risen, false);)
      {
        for (const Face &face : mesh.faces)
          limit_difference(face);
        for (auto face = mesh.faces.rbegin(); has_risen && face != mesh.faces.rend(); ++face)
          limit_difference(*face);
        cancel_broken_merges();
        was_unsettled = was_unsettled || has_risen;
      }
      was_unsettled = mesh.communicator.size() > 1 && mesh.communicator.any(was_unsettled);
    }
  }

  /// Where each side of a face would be the finer one in one of its directions, the side that has
  /// been finer follows the other; if neither has, both do. Returns whether there was such a face.
  bool uncross_faces()
  {
    const std::vector<Levels> before = levels;
    for (const Face &face : mesh.faces)
    {
      const std::array<unsigned, 3> inner = face.inner.directions();
      const std::array<unsigned, 3> outer = face.outer.directions();
      const auto lead = [&](const unsigned k)
      { return before[face.inner.cell][inner[k]] - before[face.outer.cell][outer[k]]; };
      for (unsigned k = 1; k < 3 && face.kind != Face::Kind::boundary && lead(1) * lead(2) < 0; ++k)
      {
        raise(face.inner.cell, inner[k], before[face.outer.cell][outer[k]]);
        if (face.kind == Face::Kind::conforming)
          raise(face.outer.cell, outer[k], before[face.inner.cell][inner[k]]);
      }
    }
    return mesh.communicator.any(has_risen);
  }

  std::vector<Levels> levels;

private:
  void raise(const unsigned cell, const unsigned d, const int least)
  {
    if (cell >= mesh.owned || levels[cell][d] >= least)
      return;
    levels[cell][d] = least;
    has_risen = true;
  }

  void limit_difference(const Face &face)
  {
    if (face.kind == Face::Kind::boundary)
      return;
    const std::array<unsigned, 3> inner = face.inner.directions();
    const std::array<unsigned, 3> outer = face.outer.directions();
    for (int k = 0; k < mesh.dimension(); ++k)
    {
      raise(face.inner.cell, inner[k], levels[face.outer.cell][outer[k]] - 1);
      raise(face.outer.cell, outer[k], levels[face.inner.cell][inner[k]] - 1);
    }
  }

  /// A merge comes about as it was wished, or not at all.
  void cancel_broken_merges()
  {
    for (const auto &[cell, family] : merging)
    {
      const Cell &own = mesh.cells[cell];
      const Cell next = {own.tree, levels[cell]};
      const auto agrees = [&](const unsigned sibling) { return levels[sibling] == next.levels; };
      if (parts_of(own.finer_than(next)) != family.size() || next.finer_than(own) != 0 ||
          !std::all_of(family.begin(), family.end(), agrees))
        for (int d = 0; d < mesh.dimension(); ++d)
          raise(cell, d, own.levels[d]);
    }
  }

  const LocalMesh &mesh;
  /// Each cell that wishes to merge, with its family.
  std::vector<std::pair<unsigned, std::vector<unsigned>>> merging;
  bool has_risen = false;
};
} // namespace

std::vector<Levels> balanced_levels(const LocalMesh &mesh, const std::vector<CellChange> &wishes)
{
  Balance balance(mesh, wishes);
  do
    balance.limit_differences();
  while (mesh.dimension() == 3 && balance.uncross_faces());
  balance.levels.resize(mesh.owned);
  return std::move(balance.levels);
}
} // namespace residua
