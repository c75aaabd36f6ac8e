#pragma once

#include "base/communicator.h"
#include "curving/formula_surfaces.h"
#include "mesh/coarse/coarse_mesh.h"
#include "problem/face_rules.h"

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

/// The `Mesh` section: a generator or a file, and the true shape that it stands for.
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

  bool is_cad_part() const;
  bool asks_for_simplices() const
  {
    return simplices == Simplices::native && section.dimension() > 1;
  }
  bool is_periodic() const { return periodicity.from_file || !periodicity.pairs.empty(); }

private:
  std::unique_ptr<MeshReader> reader_of(const std::string &key, const std::string &path) const;
  MeshDescription describe(const Location &origin) const;
  MeshDescription describe_once(const Location &origin, const Communicator &ranks) const;

  mutable Parameters section;
  std::string file;
  std::unique_ptr<MeshGenerator> generator;
  std::unique_ptr<MeshReader> reader;
  std::string geometry;
  std::unique_ptr<MeshReader> geometry_reader;
  std::optional<FormulaSurfaces> surfaces;
  std::optional<double> deviation;
  Periodicity periodicity;
  bool is_axisymmetric;
  FaceRules face_rules;
  /// Empty for auto.
  std::optional<Simplices> simplices;
  unsigned levels = 0;
};
} // namespace residua
