#pragma once

#include "problem/point_sources.h"
#include "space/space.h"

#include <deque>
#include <unordered_map>

namespace residua
{
/// Where a source lies at a time, in the coordinates of the mesh.
Coordinates position_of(const PointSource &source, double time);

/// The point sources on one mesh. One on a face is shared equally between the cells that touch it.
class PointLoads
{
public:
  struct Load
  {
    Coordinates reference = {};
    std::vector<double> strengths;
  };

  /// By the numbers of the owned cells.
  struct Table
  {
    double time = 0.;
    std::unordered_multimap<unsigned, Load> loads = {};

    /// Takes strength times v from a batch's integrals.
    void subtract(const CellBatch &batch, int dimension, Pack *integrals) const;
  };

  PointLoads(const std::vector<PointSource> &sources, const LocalMesh &mesh);

  /// Null without sources. All ranks must make the same calls.
  std::shared_ptr<const Table> at(double time);

private:
  struct Place
  {
    std::optional<Coordinates> x;
    std::vector<PointInCell> cells;
    /// On all ranks.
    std::size_t count = 0;
  };

  const std::vector<PointSource> &sources;
  const LocalMesh &mesh;
  /// Where each source was last.
  std::vector<Place> places;
  /// A step asks for each of its times often.
  std::deque<std::shared_ptr<const Table>> recent;
};
} // namespace residua
