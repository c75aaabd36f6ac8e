#pragma once

#include "mesh/forest/forest.h"

namespace residua
{
enum class LevelChange
{
  merge = -1,
  keep = 0,
  split = 1
};

/// Its cells split in all directions at once, and those that touch differ by at most one level.
class IsotropicForest : public Forest
{
public:
  LocalMesh adapt(const LocalMesh &present, const std::vector<CellChange> &wishes,
                  std::vector<unsigned> &origins) final;
  std::optional<LocalMesh> rebalance(const LocalMesh &present, const std::vector<double> &costs,
                                     std::vector<std::vector<double>> &records) final;

  /// `coarse` is the forest's own.
  virtual LocalMesh local_mesh(std::shared_ptr<const CoarseMesh> coarse,
                               const Communicator &communicator) const = 0;

  virtual void change_levels(const std::vector<LevelChange> &changes) = 0;

  /// Gives each rank about the same weight, and keeps siblings together.
  virtual void partition(const std::vector<unsigned> &weights) = 0;

  /// Gives each rank that many leaves.
  virtual void assign(const std::vector<std::size_t> &counts) = 0;
};

/// In 2D and 3D: uniformly refined, and evenly partitioned.
std::unique_ptr<IsotropicForest> make_p4est_forest(const CoarseMesh &coarse, unsigned refinements,
                                                   const Communicator &communicator);

/// The same in 1D, on one rank.
std::unique_ptr<IsotropicForest> make_interval_forest(const CoarseMesh &coarse,
                                                      unsigned refinements);

/// For triangles and tetrahedra; the latter do not adapt. Every rank knows all leaves.
std::unique_ptr<IsotropicForest> make_simplex_forest(const CoarseMesh &coarse, unsigned refinements,
                                                     const Communicator &communicator);

/// Whichever of those suits the mesh.
std::unique_ptr<IsotropicForest> make_forest(const CoarseMesh &coarse, unsigned refinements,
                                             const Communicator &communicator);

/// The same, with the leaves and ranks of Mesh::restore.
std::unique_ptr<IsotropicForest> make_forest(const CoarseMesh &coarse,
                                             const std::vector<std::uint8_t> &levels,
                                             const std::vector<std::size_t> &counts,
                                             const Communicator &ranks);

/// The cells of that level along the curve, on rank 0.
std::vector<Leaf> uniform_leaves(const CoarseMesh &coarse, unsigned level);
} // namespace residua
