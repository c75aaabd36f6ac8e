#pragma once

#include "mesh/forest/dealii_roots.h"
#include "mesh/forest/mesh.h"

/// deal.II's own copy of a mesh on one rank, with straight cells and without seams.
template <int dim>
struct DealiiMesh
{
  using Iterator = typename dealii::Triangulation<dim>::active_cell_iterator;

  explicit DealiiMesh(std::shared_ptr<const residua::LocalMesh> mesh)
    : ours(std::move(mesh))
  {
    create_roots(*ours->coarse, triangulation);
    while (!find_cells())
      triangulation.execute_coarsening_and_refinement();
  }

  /// The cells of the copy, which is made anew if the last call was for another mesh.
  static const std::vector<Iterator> &cells_of(const residua::Mesh &mesh)
  {
    static std::unique_ptr<DealiiMesh> last;
    if (!last || last->ours != mesh.local())
      last = std::make_unique<DealiiMesh>(mesh.local());
    return last->cells;
  }

private:
  /// Flags those that are still too coarse.
  bool find_cells()
  {
    cells.clear();
    for (const residua::Cell &cell : ours->cells)
    {
      typename dealii::Triangulation<dim>::cell_iterator copy(&triangulation, 0, cell.tree);
      unsigned missing = cell.level;
      while (missing > 0 && copy->has_children())
        copy = copy->child(cell.child_number(--missing));
      if (missing > 0)
        copy->set_refine_flag();
      else
        cells.emplace_back(copy);
    }
    return cells.size() == ours->cells.size();
  }

  std::shared_ptr<const residua::LocalMesh> ours;
  dealii::Triangulation<dim> triangulation;
  std::vector<Iterator> cells;
};
