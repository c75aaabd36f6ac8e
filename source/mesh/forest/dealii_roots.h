#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>

namespace residua
{
/// Fills an empty triangulation with the coarse cells, with their numbers and reference axes, but
/// straight and without seams. This header is slow to compile.
template <int dim>
void create_roots(const CoarseMesh &coarse, dealii::Triangulation<dim> &tria)
{
  std::vector<dealii::Point<dim>> vertices(coarse.nodes().size());
  for (std::size_t node = 0; node < vertices.size(); ++node)
    for (unsigned d = 0; d < dim; ++d)
      vertices[node][d] = coarse.nodes()[node][d];

  std::vector<dealii::CellData<dim>> cells(coarse.size());
  for (std::uint32_t tree = 0; tree < cells.size(); ++tree)
    std::copy_n(coarse.corner_nodes(tree).begin(), corners_per_cell(dim),
                cells[tree].vertices.begin());
  tria.create_triangulation(vertices, cells, dealii::SubCellData());
}
} // namespace residua
