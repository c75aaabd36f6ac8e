#include "support/dealii_mesh.h"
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
  std::vector<bool> split(mesh.local()->owned);
  for (std::size_t cell = 0; cell < split.size(); cell += 5)
    split[cell] = true;
  mesh.adapt(split);

  const auto &cells = DealiiMesh<dim>::cells_of(mesh);
  ASSERT_EQ(cells.size(), mesh.local()->owned);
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
