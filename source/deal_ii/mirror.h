#pragma once

#include "problem/discrete_state.h"

#include <residua/deal_ii/state.h>

namespace residua
{
/// What a LocalMesh keeps for the plugins that use deal.II.
class Mirror
{
public:
  virtual ~Mirror() = default;
};
} // namespace residua

namespace residua::deal_ii
{
/// deal.II's copy of a LocalMesh.
template <int dim>
struct MeshCopy
{
  explicit MeshCopy(const LocalMesh &mesh);

  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  dealii::hp::MappingCollection<dim> mappings;
  /// For each owned cell.
  std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> cells;
};

/// deal.II's copy of a Space.
template <int dim>
struct SpaceCopy
{
  /// The copy that the space's mesh keeps, which is made if need be. All ranks must call it.
  static std::shared_ptr<const SpaceCopy> of(const Space &space);

  SpaceCopy(std::shared_ptr<const MeshCopy<dim>> mesh, const Space &space);

  typename dealii::DoFHandler<dim>::active_cell_iterator cell(unsigned owned) const;

  /// Without ghost entries.
  Vector to_deal_ii(const residua::Vector &u) const;
  residua::Vector from_deal_ii(const Vector &u) const;

  std::shared_ptr<const MeshCopy<dim>> mesh;
  MPI_Comm communicator;
  dealii::DoFHandler<dim> dofs;
  dealii::IndexSet relevant;
  /// For each entry of our vectors, its place among deal.II's locally owned ones.
  std::vector<unsigned> places;
};

template <int dim>
struct State<dim>::Parts
{
  DiscreteState ours;
  std::shared_ptr<const SpaceCopy<dim>> space;
  Vector solution;
};
} // namespace residua::deal_ii
