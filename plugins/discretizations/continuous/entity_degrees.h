#pragma once

#include "directory.h"
#include "node_set.h"

namespace residua
{
/// What continuity asks of the edges and faces of the owned cells. One hangs if it is part of a
/// coarser cell's, which is then its master. Any other has the least degree of the cells on it.
class EntityDegrees
{
public:
  /// All ranks must call it.
  EntityDegrees(const Space &space, const PointNames &names);

  /// The entity of the parent that holds this one, if it hangs. By the 2:1 balance, neither that
  /// nor any part of its rim hangs in turn.
  std::optional<Entity> master(const Cell &cell, Entity entity) const;

  /// Of an edge or a face that does not hang: one of an owned cell, or a master or its edge.
  int degree(const Cell &cell, Entity side) const;

private:
  TreePoint name(const Cell &cell, Entity side) const;
  void find_existing();
  void find_degrees();

  const Space &space;
  const PointNames &names;
  const CellShape shape;
  /// Set if all cells have one level and one degree.
  std::optional<int> only_degree;
  Directory sides;
  /// 0 for those of a cell, rather than only of a parent.
  std::vector<std::uint64_t> absences;
  std::vector<std::uint64_t> degrees;
};
} // namespace residua
