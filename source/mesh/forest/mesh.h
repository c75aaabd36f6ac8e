#pragma once

#include "base/communicator.h"
#include "mesh/coarse/coarse_mesh.h"

#include <functional>
#include <memory>
#include <vector>

namespace residua
{
class Forest;
class Mirror;

/// How cells split and merge.
enum class Splits
{
  /// In any of their directions; only boxes can.
  directional,
  /// In all at once.
  isotropic
};

/// The most often that a direction can be halved.
unsigned deepest_level(int dimension, Splits splits);

/// The directions in which a cell is to be halved, or else to be joined with its siblings.
struct CellChange
{
  Directions split = 0;
  Directions merge = 0;
};

/// By the splits.
std::size_t added_cells(const std::vector<CellChange> &changes);

/// The cells that this rank and another exchange. Both list them in the same order.
struct NeighborRank
{
  int rank = 0;
  std::vector<unsigned> sent; ///< Owned cells.
  unsigned first_ghost = 0; ///< The received cells are first_ghost, ..., first_ghost + ghosts - 1.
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

  /// Every face of an owned cell, once, sorted by inner cell. The inner cell of a conforming face
  /// is the earlier one, so it is owned; that of a hanging face may be a ghost. On a periodic
  /// mesh two cells may share several faces, and both sides of a face may be the same cell.
  std::vector<Face> faces;
  std::vector<NeighborRank> neighbors;
  /// If isotropic, cells that touch differ by at most one level. If directional, that holds in
  /// each direction for those that share a face, and one of the two has the whole of that face.
  Splits splits = Splits::isotropic;
  /// Whether the cells' ranks were given. The cells are then all of one level.
  bool has_given_ranks = false;
  /// deal.II's copy, once a plugin has asked for it.
  mutable std::shared_ptr<Mirror> mirror = {};

  int dimension() const { return coarse->dimension(); }
  unsigned deepest_level() const { return residua::deepest_level(dimension(), splits); }
};

/// The owned cells that make up an owned cell's parent in those directions, in rising order. Empty
/// if some are split further, or on another rank.
std::vector<unsigned> family_of(const LocalMesh &mesh, unsigned cell, Directions merged);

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
  /// Throws InputError for more refinements than can be held, and for several ranks in 1D.
  Mesh(std::shared_ptr<const CoarseMesh> coarse, unsigned refinements, Communicator communicator);

  /// With a given rank for each cell, in 1D too. It must not be adapted or rebalanced.
  Mesh(std::shared_ptr<const CoarseMesh> coarse, unsigned refinements, Communicator communicator,
       const std::function<int(const Cell &)> &rank_of);

  Mesh(const Mesh &) = delete;
  Mesh &operator=(const Mesh &) = delete;
  ~Mesh();

  /// The present state. A snapshot stays valid, and unchanged, when the mesh changes.
  std::shared_ptr<const LocalMesh> local() const { return snapshot; }

  /// For boxes; it starts isotropic. Cells may change their order and their rank.
  void allow_directional_splits();

  /// Splits owned cells, and merges families that all wish the same and are on one rank, as far as
  /// the balance and the deepest level allow. The balance may split others. In an isotropic mesh,
  /// any direction stands for all. No cell changes rank. Returns, for each new owned cell, the old
  /// owned cell that it is, or its parent, or its first child.
  std::vector<unsigned> adapt(std::vector<CellChange> wishes);

  /// Becomes the isotropic mesh whose cells, along the curve, have these levels. With a count for
  /// each rank, the ranks get that many; otherwise about equally many.
  void restore(const std::vector<std::uint8_t> &levels, const std::vector<std::size_t> &counts);

  /// Becomes the directional mesh of which this rank owns these cells. They are sorted along the
  /// curve, and their records with them.
  void restore(const std::vector<Cell> &boxes, std::vector<std::vector<double>> &records);

  /// A number for each owned cell that does not depend on the ranks, from 0 up: its place on the
  /// curve, once the mesh is rebalanced.
  static std::vector<std::size_t> cell_numbers(const LocalMesh &mesh);

  /// Moves cells between ranks if that evens out their costs, or brings a directional mesh
  /// back into the order of its curve. `records`, one list of numbers for
  /// each owned cell, moves with them.
  void rebalance(const std::vector<double> &costs, std::vector<std::vector<double>> &records);

private:
  void take_snapshot(LocalMesh mesh);

  std::shared_ptr<const LocalMesh> snapshot;
  std::unique_ptr<Forest> trees;
};
} // namespace residua
