#pragma once

#include "mesh/coarse/coarse_mesh.h"
#include "mesh/site.h"
#include "space/vector.h"

#include <residua/physics.h>

namespace residua
{
/// Sites in packs, for formulas and physics. Spare lanes repeat the last.
class PointList
{
public:
  PointList(const CoarseMesh &mesh, const Site *sites, std::size_t count);

  /// Without a state.
  PointBatch<Pack> at(double time) const;

  /// Appends the sites' entries of [component][q] as [site][component].
  void append(const Pack *values, unsigned components, Vector &list) const;

private:
  int dim;
  std::size_t count;
  unsigned size;
  /// x, the normal and the material.
  std::vector<Pack> rows;
};
} // namespace residua
