#pragma once

#include "mesh/forest/mesh.h"

#include <optional>

namespace residua
{
struct Leaf
{
  Cell cell;
  int rank = 0;
};

/// Refinement trees on the coarse cells, cut into one range of a curve for each rank. `present` is
/// the forest's last mesh, and lists have one entry for each of its owned cells. All ranks make the
/// same calls.
class Forest
{
public:
  Forest() = default;
  Forest(const Forest &) = delete;
  Forest &operator=(const Forest &) = delete;
  virtual ~Forest() = default;

  /// As Mesh::adapt, for wishes that keep to the levels there are.
  virtual LocalMesh adapt(const LocalMesh &present, const std::vector<CellChange> &wishes,
                          std::vector<unsigned> &origins) = 0;

  /// As Mesh::rebalance. Empty if no cell has moved.
  virtual std::optional<LocalMesh> rebalance(const LocalMesh &present,
                                             const std::vector<double> &costs,
                                             std::vector<std::vector<double>> &records) = 0;

protected:
  /// Whether some rank's load is so far above the mean that cells should move.
  static bool is_uneven(const double load, const Communicator &ranks)
  {
    constexpr double tolerated = 1.1;
    const double mean = ranks.sum(load) / ranks.size();
    return ranks.any(load > tolerated * mean);
  }
};
} // namespace residua
