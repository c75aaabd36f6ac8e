#include "mesh/forest/dealii_roots.h"
#include "mesh/forest/mesh.h"
#include "support/random_mesh.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
template <int dim>
void expect_the_same_corners()
{
  const Communicator ranks(MPI_COMM_SELF);
  Mesh mesh(std::make_shared<const CoarseMesh>(random_box(dim, 3, 0.15, true, 1), dim, Location{}),
            1, ranks);
  dealii::Triangulation<dim> triangulation;
  create_roots(*mesh.local()->coarse, triangulation);
  triangulation.refine_global();
  std::vector<typename dealii::Triangulation<dim>::cell_iterator> cells;
  for (const Cell &cell : mesh.local()->cells)
    cells.push_back(typename dealii::Triangulation<dim>::cell_iterator(&triangulation, 0, cell.tree)
                        ->child(cell.child_number()));
  ASSERT_EQ(cells.size(), triangulation.n_active_cells());
  std::vector<MappedPoint> corners;
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
  {
    mesh.local()->coarse->map(mesh.local()->cells[cell], {{{0, 1}, {0, 1}, {0, 1}}}, corners);
    for (unsigned corner = 0; corner < corners.size(); ++corner)
      for (unsigned d = 0; d < dim; ++d)
        EXPECT_NEAR(cells[cell]->vertex(corner)[d], corners[corner].x[d], 1e-14);
  }
}

TEST(DealiiMesh, CellsHaveOurReferenceAxes)
{
  expect_the_same_corners<1>();
  expect_the_same_corners<2>();
  expect_the_same_corners<3>();
}
} // namespace
} // namespace residua
