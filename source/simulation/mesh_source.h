#pragma once

#include "mesh/coarse_mesh.h"

#include <memory>

namespace residua
{
/// The `Mesh` section: a generator or a file.
class MeshSource
{
public:
  explicit MeshSource(Parameters section);

  /// Throws InputError for a faulty mesh.
  std::shared_ptr<const CoarseMesh> load() const;

  unsigned refinements() const { return levels; }
  Location refinements_location() const { return section.location("Refinements"); }

private:
  MeshDescription read_file() const;

  mutable Parameters section;
  std::string file;
  std::unique_ptr<MeshGenerator> generator;
  Periodicity periodicity;
  unsigned levels = 0;
};
} // namespace residua
