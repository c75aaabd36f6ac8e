#pragma once

#include "base/communicator.h"
#include "mesh/coarse/coarse_mesh.h"

#include <memory>

namespace residua
{
struct LoadedMesh
{
  std::shared_ptr<const CoarseMesh> coarse;
  /// What the user should know of the mesh and its file, for the run's introduction.
  std::vector<std::string> remarks;
  /// Whether its cells were cut along jumps.
  bool is_cut = false;
};

/// The `Mesh` section: a generator or a file.
class MeshSource
{
public:
  explicit MeshSource(Parameters section);

  /// All ranks must call it. Throws InputError for a faulty mesh. `check_size` may refuse a number
  /// of cells before they are built. Where they can be, cells are cut along the jumps of
  /// `switches`.
  LoadedMesh load(
      const Communicator &ranks, Simplices by_default,
      const std::function<void(std::size_t)> &check_size = [](std::size_t /*cells*/) {},
      const Formula &switches = {}) const;

  unsigned refinements() const { return levels; }
  Location refinements_location() const { return section.location("Refinements"); }

  bool is_periodic() const { return periodicity.from_file || !periodicity.pairs.empty(); }

private:
  MeshDescription read_file() const;

  mutable Parameters section;
  std::string file;
  std::unique_ptr<MeshGenerator> generator;
  Periodicity periodicity;
  /// Empty for auto.
  std::optional<Simplices> simplices;
  unsigned levels = 0;
};
} // namespace residua
