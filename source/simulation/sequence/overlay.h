#pragma once

#include "simulation/sequence/whole_solution.h"

namespace residua
{
/// A solution laid over another mesh. Two meshes of one curved wall or interface leave slivers
/// between them. A point in such a sliver reads the nearest one on its own side.
class Overlay : public std::enable_shared_from_this<Overlay>
{
public:
  Overlay(std::shared_ptr<const WholeSolution> solution, std::shared_ptr<const CoarseMesh> mesh);

  /// The point of the solution that stands for x. Empty where the new domain is larger.
  std::optional<PointInCell> find(const Coordinates &x) const;

  /// A point for which none stands, from a sample of the new mesh. All ranks must call it.
  std::optional<Coordinates> bare_point(const Communicator &ranks) const;

  /// What `components` are at the bare points.
  enum class Beyond
  {
    arbitrary,
    nearest
  };

  /// The solution's.
  Formula components(Beyond beyond) const;

  /// 0 at the bare points, and 1 elsewhere.
  Formula cover() const;

  const std::shared_ptr<const WholeSolution> solution;

private:
  std::optional<PointInTree> search(const Coordinates &x) const;
  std::optional<PointInTree> across_sliver(const Coordinates &x, const std::string *material) const;
  const TreeSearch &own_search() const;

  std::shared_ptr<const CoarseMesh> mesh;
  bool compares_materials;
  /// Of the new mesh, once it is needed.
  mutable std::optional<TreeSearch> own;
  /// By a hash of the point, since a formula asks for one component after the other.
  mutable std::vector<std::pair<Coordinates, std::optional<PointInCell>>> known;
};
} // namespace residua
