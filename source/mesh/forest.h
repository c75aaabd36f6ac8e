#pragma once

#include "mesh/mesh.h"

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

namespace residua
{
/// The trees as far as one rank knows them.
struct KnownTrees
{
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  /// Has children, or is a leaf, or (with neither) lies far away on another rank.
  struct Node
  {
    /// The 2^d children follow each other in lexicographic order.
    std::uint32_t first_child = none;
    std::uint32_t leaf = none;
  };

  struct Leaf
  {
    Cell cell;
    int rank = 0;
  };

  /// Node t is the root of tree t.
  std::vector<Node> nodes;
  /// The owned leaves and those that touch them, along the space-filling curve.
  std::vector<Leaf> leaves;

  KnownTrees(std::vector<Leaf> leaves, const CoarseMesh &coarse);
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

  virtual KnownTrees known_trees() const = 0;

  /// `mesh` holds the cells and faces of the present state.
  virtual Vertices number_vertices(const LocalMesh &mesh) const = 0;

  /// As Mesh::adapt.
  virtual void adapt(const std::vector<LevelChange> &changes) = 0;

  /// Gives each rank about the same weight, and keeps siblings together.
  virtual void partition(const std::vector<unsigned> &weights) = 0;
};

/// In 2D and 3D: uniformly refined, and evenly partitioned.
std::unique_ptr<Forest> make_p4est_forest(const CoarseMesh &coarse, unsigned refinements,
                                          const Communicator &communicator);

/// The same in 1D, on one rank.
std::unique_ptr<Forest> make_interval_forest(const CoarseMesh &coarse, unsigned refinements);
} // namespace residua
