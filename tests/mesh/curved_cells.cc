#include "measures.h"
#include "mesh/coarse/shape_functions.h"
#include "mesh/forest/mesh.h"
#include "support/input_error.h"

#include <algorithm>
#include <functional>
#include <random>

namespace residua
{
namespace
{
using Shape = MeshDescription::Shape;
using Map = std::function<Coordinates(const Coordinates &)>;

struct Kind
{
  Shape shape;
  int dimension;
  double measure;
  std::size_t boxes;
};

const std::array<Kind, 5> kinds = {{{Shape::box, 2, 1., 1},
                                    {Shape::simplex, 2, 1. / 2, 3},
                                    {Shape::box, 3, 1., 1},
                                    {Shape::simplex, 3, 1. / 6, 4},
                                    {Shape::prism, 3, 1. / 2, 6}}};

/// One cell with equispaced nodes in a random order.
MeshDescription one_cell(const Kind &kind, const int order, const bool edges_only, const Map &map)
{
  const int leading = kind.shape == Shape::box     ? 1
                      : kind.shape == Shape::prism ? 2
                                                   : kind.dimension;
  MeshDescription::NodeLayout layout = {order, {}};
  for (int k = 0; k <= (kind.dimension == 3 ? order : 0); ++k)
    for (int j = 0; j <= order; ++j)
      for (int i = 0; i + (leading > 1 ? j : 0) + (leading > 2 ? k : 0) <= order; ++i)
      {
        const Coordinates x = {1. * i / order, 1. * j / order, 1. * k / order};
        const std::vector<double> hats = *shape_values(
            kind.shape, kind.dimension, {1, reference_corners(kind.shape, kind.dimension)}, {x});
        if (!edges_only || std::count_if(hats.begin(), hats.end(),
                                         [](const double hat) { return hat > 1e-9; }) <= 2)
          layout.reference_nodes.push_back(x);
      }
  std::shuffle(layout.reference_nodes.begin(), layout.reference_nodes.end(), std::mt19937(order));

  MeshDescription mesh;
  mesh.dimension = kind.dimension;
  mesh.layouts = {layout};
  mesh.cells = {{{}, 7, kind.shape, 0, 0}};
  for (const Coordinates &x : layout.reference_nodes)
  {
    mesh.cells[0].nodes.push_back(mesh.nodes.size());
    mesh.nodes.push_back(map(x));
  }
  return mesh;
}

/// A shear keeps the measure, and y = x^g stays the image of y = 0.
TEST(CurvedCells, KeepTheirGeometryWhenSplitAndTurned)
{
  for (const Kind &kind : kinds)
    for (const int order : {2, 3, 4})
      for (const bool edges_only : {false, true})
        for (const double mirror : {1., -1.})
        {
          const int power = edges_only ? 2 : order;
          const Map shear = [&](const Coordinates &x) {
            return Coordinates{mirror * x[0], x[1] + std::pow(x[0], power), x[2]};
          };
          const auto coarse = std::make_shared<CoarseMesh>(one_cell(kind, order, edges_only, shear),
                                                           kind.dimension, Location{});
          SCOPED_TRACE(testing::Message() << kind.boxes << " boxes in " << kind.dimension
                                          << "D, order " << order << ", " << edges_only);
          EXPECT_EQ(coarse->size(), kind.boxes);
          EXPECT_EQ(coarse->highest_order(), order);
          EXPECT_EQ(coarse->turned_cells(), mirror < 0 ? 1 : 0);
          EXPECT_NEAR(measure_of(*coarse), kind.measure, 1e-13);

          const Mesh mesh(coarse, 1, Communicator(MPI_COMM_SELF));
          const double z = kind.dimension == 3 ? 0.1 : 0.;
          EXPECT_EQ(locate(*mesh.local(), shear({0.4, 1e-8, z})).size(), 1);
          EXPECT_EQ(locate(*mesh.local(), shear({0.4, -1e-8, z})).size(), 0);
        }
}

TEST(CurvedCells, AreStraightIfTheirNodesAre)
{
  const CoarseMesh mesh(one_cell(kinds[0], 3, false, [](const Coordinates &x) { return x; }), 2,
                        {});
  EXPECT_TRUE(mesh.is_affine(0));
}

TEST(CurvedCells, AreRefusedIfTangledBetweenTheCorners)
{
  const Map fold = [](const Coordinates &x) {
    return Coordinates{x[0], x[1] + 6 * x[0] * (1 - x[0]) * (1 - x[1]), 0};
  };
  EXPECT_TRUE(contains(
      input_error_of([&] { CoarseMesh(one_cell(kinds[0], 2, false, fold), 2, {}); }), "cell 7"));
}

/// A square, and beside it two triangles.
MeshDescription mixed_strip()
{
  MeshDescription mesh;
  mesh.dimension = 2;
  mesh.nodes = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 1, 0}};
  mesh.materials = {{3, "unused"}, {4, "wood"}, {5, ""}};
  mesh.cells = {{{0, 1, 3, 4}, 1, Shape::box, 1},
                {{1, 2, 5}, 2, Shape::simplex, 2},
                {{1, 5, 4}, 3, Shape::simplex, 2}};
  mesh.boundaries = {{1, "ends"}};
  mesh.faces = {{{0, 3}, 0}, {{5, 2}, 0}};
  mesh.seams = {{{0, 2}, {3, 5}}};
  return mesh;
}

TEST(SplitCells, KeepBoundariesAndMaterials)
{
  const CoarseMesh mesh(mixed_strip(), 2, {});
  EXPECT_EQ(mesh.described_cells(), 3);
  EXPECT_EQ(mesh.size(), 10);
  EXPECT_EQ(faces_by_boundary(mesh), (FaceCounts{{"ends", 4}, {"untagged", 8}}));
  EXPECT_EQ(mesh.materials().size(), 2);
  EXPECT_EQ(mesh.material(3).name, "wood");
  EXPECT_EQ(mesh.material(4).name, "5");
}

TEST(SplitCells, AreJoinedAlongTheSeamsOfTheFile)
{
  const Periodicity from_file = {{}, {}, true};
  EXPECT_EQ(faces_by_boundary(CoarseMesh(mixed_strip(), 2, {}, from_file)),
            (FaceCounts{{"untagged", 8}}));
  MeshDescription without = mixed_strip();
  without.seams.clear();
  EXPECT_TRUE(contains(input_error_of([&] { CoarseMesh(without, 2, {}, from_file); }),
                       "no periodic pairs"));
}
} // namespace
} // namespace residua
