#pragma once

#include "mesh/forest/mesh.h"

#include <cstdint>

#include <memory>
#include <vector>

namespace residua
{
struct Leaf
{
  Cell cell;
  int rank = 0;
};

enum class LevelChange
{
  merge = -1,
  keep = 0,
  split = 1
};

/// Refinement trees on the coarse cells, 2:1 balanced and cut into one range of the curve a rank.
/// Arguments have one entry for each owned leaf. All ranks make the same calls.
class Forest
{
public:
  Forest() = default;
  Forest(const Forest &) = delete;
  Forest &operator=(const Forest &) = delete;
  virtual ~Forest() = default;

  /// `coarse` is the forest's own.
  virtual LocalMesh local_mesh(std::shared_ptr<const CoarseMesh> coarse,
                               const Communicator &communicator) const = 0;

  /// As Mesh::adapt.
  virtual void adapt(const std::vector<LevelChange> &changes) = 0;

  /// Gives each rank about the same weight, and keeps siblings together.
  virtual void partition(const std::vector<unsigned> &weights) = 0;

  /// Gives each rank that many leaves.
  virtual void assign(const std::vector<std::size_t> &counts) = 0;
};

/// In 2D and 3D: uniformly refined, and evenly partitioned.
std::unique_ptr<Forest> make_p4est_forest(const CoarseMesh &coarse, unsigned refinements,
                                          const Communicator &communicator);

/// The same in 1D, on one rank.
std::unique_ptr<Forest> make_interval_forest(const CoarseMesh &coarse, unsigned refinements);

/// For triangles and tetrahedra; the latter do not adapt. Every rank knows all leaves.
std::unique_ptr<Forest> make_simplex_forest(const CoarseMesh &coarse, unsigned refinements,
                                            const Communicator &communicator);

/// The cells of that level along the curve, on rank 0.
std::vector<Leaf> uniform_leaves(const CoarseMesh &coarse, unsigned level);
} // namespace residua
