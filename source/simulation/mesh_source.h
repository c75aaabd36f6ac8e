#pragma once

#include "mesh/coarse_mesh.h"

#include <memory>

namespace residua
{
struct LoadedMesh
{
  std::shared_ptr<const CoarseMesh> coarse;
  /// The groups of faces that are interior or periodic, and so take no boundary condition.
  std::vector<std::string> inner_groups;
};

/// The `Mesh` section: a generator or a file.
class MeshSource
{
public:
  explicit MeshSource(Parameters section);

  /// Throws InputError for a faulty mesh. `check_size` may refuse a number of cells before they are
  /// built.
  LoadedMesh load(
      bool prefers_simplices,
      const std::function<void(std::size_t)> &check_size = [](std::size_t /*cells*/) {}) const;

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
