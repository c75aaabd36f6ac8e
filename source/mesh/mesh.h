#pragma once

#include "base/communicator.h"
#include "mesh/coarse_mesh.h"

#include <memory>
#include <vector>

namespace residua
{
/// The cells that this rank and another exchange. Both list them in the same order.
struct NeighborRank
{
  int rank = 0;
  std::vector<unsigned> sent; ///< Owned cells.
  unsigned first_ghost = 0;   ///< The received cells are first_ghost, ..., first_ghost + ghosts - 1.
  unsigned ghosts = 0;
};

/// This rank's part of the mesh at one moment, as plain data.
struct LocalMesh
{
  Communicator communicator;
  std::shared_ptr<const CoarseMesh> coarse;

  /// The owned cells along the space-filling curve, then the ghosts that share a face with them.
  std::vector<Cell> cells;
  unsigned owned = 0;

  /// Every face of an owned cell, once.
  std::vector<Face> faces;
  std::vector<NeighborRank> neighbors;

  int dimension() const { return coarse->dimension(); }
};

/// A point in an owned cell.
struct PointInCell
{
  unsigned cell = 0;
  Coordinates reference = {};
};

/// The owned cells that hold `point`, on their boundary too (to round-off).
std::vector<PointInCell> locate(const LocalMesh &mesh, const Coordinates &point);

/// The distributed adaptive mesh. In 1D the communicator must have one rank.
class Mesh
{
public:
  Mesh(std::shared_ptr<const CoarseMesh> coarse, unsigned refinements, Communicator communicator);
  ~Mesh();

  /// The deepest level that a cell can have.
  static unsigned deepest_level(int dimension);

  /// The present state. A snapshot stays valid, and unchanged, when the mesh changes.
  std::shared_ptr<const LocalMesh> local() const;

  /// Splits the flagged owned cells, and others as the 2:1 balance demands. No cell changes rank.
  /// Returns, for each new owned cell, the old owned cell that it is or that is its parent.
  std::vector<unsigned> refine(const std::vector<bool> &split);

  /// Moves cells between ranks if that evens out their costs. `records`, one list of numbers for
  /// each owned cell, moves with them.
  void rebalance(const std::vector<double> &costs, std::vector<std::vector<double>> &records);
};
} // namespace residua
