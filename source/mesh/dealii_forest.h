#pragma once

#include "mesh/forest.h"
#include "mesh/p4est_seams.h"

#include <deal.II/grid/tria.h>

#include <memory>
#include <vector>

namespace residua
{
/// The forest as a deal.II triangulation: distributed through p4est, but serial in 1D. Its cells
/// have the reference axes of ours. Only p4est knows of periodic seams: to deal.II they are
/// boundaries. This header is slow to compile.
template <int dim>
class DealiiForest final : public Forest
{
public:
  using ActiveCell = typename dealii::Triangulation<dim>::active_cell_iterator;

  DealiiForest(const CoarseMesh &coarse, unsigned refinements, const Communicator &communicator);
  ~DealiiForest() override;

  const dealii::Triangulation<dim> &triangulation() const { return *tria; }

  /// In the order of LocalMesh::cells. Valid until the mesh changes.
  const std::vector<ActiveCell> &owned_cells() const { return owned; }

  KnownTrees known_trees() const override;
  Vertices number_vertices(const LocalMesh &mesh) const override;
  void refine(const std::vector<bool> &split) override;
  void partition(const std::vector<unsigned> &weights) override;

private:
  using AnyCell = typename dealii::Triangulation<dim>::cell_iterator;

  std::vector<AnyCell> roots_along_curve() const;
  void list_owned_cells();

  std::unique_ptr<dealii::Triangulation<dim>> tria;
  std::vector<Seam> seams;
  std::vector<ActiveCell> owned;
};

extern template class DealiiForest<1>;
extern template class DealiiForest<2>;
extern template class DealiiForest<3>;

template <int dim>
const DealiiForest<dim> &dealii_forest(const Mesh &mesh)
{
  return dynamic_cast<const DealiiForest<dim> &>(mesh.forest());
}
} // namespace residua
