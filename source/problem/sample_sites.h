#pragma once

#include "mesh/forest/mesh.h"
#include "mesh/site.h"

#include <functional>

namespace residua
{
/// Places all over this rank's cells, at which to try formulas and plugins before a solve. They
/// avoid the cells' sides and middles, where singularities are usually put.
class SampleSites
{
public:
  /// All ranks must call it. A coarse mesh gets about `wanted` places, a fine one a place a cell.
  SampleSites(const LocalMesh &mesh, unsigned wanted);

  /// Cells are left out if there are more than `most_cells`.
  std::vector<Site> inside(unsigned most_cells) const;
  std::vector<Site> on_boundary(unsigned boundary) const;
  std::vector<Site> on_contact(unsigned contact) const;

private:
  std::vector<Site> on_faces(const std::function<bool(const Face &)> &is_wanted) const;

  const LocalMesh &mesh;
  std::vector<double> line;
};
} // namespace residua
