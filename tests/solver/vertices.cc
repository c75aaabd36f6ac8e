#include "solver/vertices.h"
#include "mesh/coarse/face_nodes.h"
#include "mesh/even_sides.h"
#include "mesh/forest/ghost_exchange.h"
#include "support/random_space.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
Vertices vertices_of(const LocalMesh &mesh)
{
  return {mesh, std::vector<double>(mesh.owned, 1.)};
}

TEST(Vertices, AreCountedOnUniformPeriodicMeshes)
{
  for (const int dimension : {1, 2, 3})
    for (const int cells : {1, 2, 3})
      for (int directions = 0; directions <= dimension; ++directions)
      {
        const Communicator ranks(dimension == 1 ? MPI_COMM_SELF : MPI_COMM_WORLD);
        Periodicity periodicity = {{{"left", "right"}, {"top", "bottom"}, {"4", "5"}}, {}};
        periodicity.pairs.resize(directions);
        const Mesh mesh(std::make_shared<const CoarseMesh>(box_with_even_sides(dimension, cells, 2),
                                                           dimension, Location{}, periodicity),
                        cells % 2, ranks);
        const int across = cells << cells % 2;
        EXPECT_EQ(ranks.count(vertices_of(*mesh.local()).owned),
                  std::pow(across, directions) * std::pow(across + 1, dimension - directions));
      }
}

TEST(Vertices, AreSharedThroughFacesOnAnyNumberOfRanks)
{
  for (const int dimension : {2, 3})
    for (const Splits splits : {Splits::isotropic, Splits::directional})
    {
      const RandomSpaceSettings settings = {dimension, 1,     CellShapes::cubes, 1, 1, 3, 1,
                                            false,     splits};
      const RandomSpace random(settings);
      const LocalMesh &mesh = random.space->mesh();
      const Vertices vertices = vertices_of(mesh);
      EXPECT_EQ(mesh.communicator.count(vertices.owned),
                vertices_of(RandomSpace(settings, MPI_COMM_SELF).space->mesh()).owned);

      std::vector<std::array<std::size_t, 8>> numbers(mesh.owned);
      for (unsigned cell = 0; cell < mesh.owned; ++cell)
        for (unsigned corner = 0; corner < corners_per_cell(dimension); ++corner)
          numbers[cell][corner] = vertices.global.at(vertices.cells[cell][corner]);
      append_ghosts(mesh, numbers);
      for (const Face &face : mesh.faces)
        for (unsigned corner = 0;
             face.kind != Face::Kind::boundary && corner < corners_per_face(dimension); ++corner)
          EXPECT_EQ(numbers[face.inner.cell][corner_of_side(face.inner, corner)] ==
                        numbers[face.outer.cell][corner_of_side(face.outer, corner)],
                    corner % (1U << face.halvings) == 0);
    }
}
} // namespace
} // namespace residua
