#include "mesh/coarse/coarse_mesh.h"
#include "measures.h"
#include "support/input_error.h"
#include "support/random_mesh.h"

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
/// Nodes 0 to 8 row by row; cells 1 to 4.
MeshDescription square()
{
  return random_box(2, 2, 0, false, 0);
}

std::string refusal(const MeshDescription &description, const int dimension = 2)
{
  return input_error_of([&] { const CoarseMesh mesh(description, dimension, {"a.msh"}); });
}

TEST(CoarseMesh, TurnsInvertedCellsRound)
{
  for (int dimension = 1; dimension <= 3; ++dimension)
  {
    MeshDescription description = random_box(dimension, 3, 0.15, true, 1);
    for (const int cell : {0, 2})
      for (std::size_t corner = 0; corner < corners_per_cell(dimension); corner += 2)
        std::swap(description.cells[cell].nodes[corner], description.cells[cell].nodes[corner + 1]);
    const CoarseMesh mesh(description, dimension, {});
    EXPECT_EQ(mesh.turned_cells(), 2U);
    EXPECT_NEAR(measure_of(mesh), 1, 1e-14);
  }
}

TEST(CoarseMesh, DropsUnusedNodesAndConstantZ)
{
  MeshDescription description = square();
  for (Coordinates &node : description.nodes)
    node[2] = 5;
  description.nodes.push_back({100, 100, 100});
  description.faces.push_back({{8, 9}, 0});
  const CoarseMesh mesh(description, 2, {});
  EXPECT_EQ(mesh.nodes().size(), 9U);
  EXPECT_EQ(mesh.nodes().back(), (Coordinates{1, 1, 0}));
  EXPECT_DOUBLE_EQ(mesh.diameter(), std::sqrt(2));
}

TEST(CoarseMesh, NamesEveryBoundaryFace)
{
  MeshDescription description = square();
  description.boundaries = {{0, "inlet"}, {7, ""}, {1, "interior"}};
  description.faces = {{{3, 0}, 0}, {{0, 3}, 1}, {{1, 2}, 1}, {{1, 4}, 2}};
  const CoarseMesh mesh(description, 2, {});
  EXPECT_EQ(faces_by_boundary(mesh), (FaceCounts{{"inlet", 1}, {"7", 1}, {"untagged", 6}}));
  EXPECT_EQ(mesh.boundaries().back().id, 2);
}

TEST(CoarseMesh, RefusesTheWrongKindOfMesh)
{
  EXPECT_EQ(refusal({}), "a.msh: the mesh has no cells.");
  EXPECT_TRUE(contains(refusal(square(), 3), "cells are 2D, but Dimension is 3"));
  MeshDescription bent = square();
  bent.nodes[4][2] = 0.1;
  EXPECT_TRUE(contains(refusal(bent), "surface in 3D"));
}

TEST(CoarseMesh, RefusesFaultyCells)
{
  const auto refusal_after = [](const auto &change)
  {
    MeshDescription description = square();
    change(description);
    return refusal(description);
  };
  EXPECT_TRUE(contains(refusal_after([](auto &mesh) { mesh.cells[1].nodes[0] = 9; }),
                       "cell 2 uses a node that does not exist"));
  EXPECT_TRUE(contains(refusal_after([](auto &mesh) { mesh.cells[1].nodes.pop_back(); }),
                       "cell 2 has 3 corners"));
  EXPECT_TRUE(contains(refusal_after([](auto &mesh) { mesh.nodes[8][0] = NAN; }), "cell 4"));
  EXPECT_TRUE(contains(refusal_after(
                           [](auto &mesh) {
                             mesh.nodes[8] = {0.6, 0.6, 0};
                           }),
                       "cell 4, near (0.6, 0.6), is tangled"));
  EXPECT_TRUE(
      contains(refusal_after([](auto &mesh) { mesh.cells[3].nodes[3] = 7; }), "degenerate"));
  EXPECT_TRUE(
      contains(refusal_after([](auto &mesh)
                             { mesh.nodes[2][0] = mesh.nodes[5][0] = mesh.nodes[8][0] = 0.2; }),
               "cells 1 and 2 overlap"));
}

TEST(CoarseMesh, RefusesAFaceOfThreeCells)
{
  MeshDescription description = random_box(1, 2, 0, false, 0);
  description.nodes.push_back({2, 0, 0});
  description.cells.push_back({{1, 3}, 3});
  EXPECT_TRUE(contains(refusal(description, 1), "cells 1, 2 and 3 share one face"));
}

TEST(CoarseMesh, RefusesARingWithAHalfTwist)
{
  constexpr std::size_t cells = 12;
  MeshDescription ring;
  ring.dimension = 3;
  for (std::size_t cell = 0; cell < cells; ++cell)
  {
    const double angle = 2 * M_PI * static_cast<double>(cell) / cells;
    for (const int quarter : {0, 1, 3, 2})
    {
      const double twist = angle / 2 + quarter * M_PI / 2;
      const double radius = 5 + std::cos(twist);
      ring.nodes.push_back({radius * std::cos(angle), radius * std::sin(angle), std::sin(twist)});
    }
    std::vector<std::size_t> nodes(8);
    for (std::size_t corner = 0; corner < 4; ++corner)
    {
      nodes[corner] = 4 * cell + corner;
      nodes[4 + corner] = cell + 1 < cells ? nodes[corner] + 4 : 3 - corner;
    }
    ring.cells.push_back({nodes, cell});
  }
  EXPECT_TRUE(contains(refusal(ring, 3), "Moebius"));
}

TEST(CoarseMesh, KnowsAffineCells)
{
  MeshDescription description = random_box(3, 3, 0, true, 0);
  for (Coordinates &x : description.nodes)
    x = {10 + x[0] + 0.3 * x[1], x[1] - 0.1 * x[2], x[2] + 0.7 * x[0]};
  description.nodes[0][0] += 1e-10;
  const CoarseMesh mesh(description, 3, {});
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    EXPECT_EQ(mesh.is_affine(tree), tree > 0);
}

TEST(CoarseMesh, AxesAreTheDerivativesOfThePosition)
{
  const CoarseMesh mesh(random_box(3, 2, 0.15, true, 3), 3, {});
  std::vector<MappedPoint> points;
  mesh.map({5, {2, 0, 3}, {1, 0, 2}}, {{{0.2, 0.7}, {0.1, 0.6}, {0.4, 0.9}}}, points);
  for (unsigned corner = 0; corner < 8; ++corner)
    for (unsigned axis = 0; axis < 3; ++axis)
      for (unsigned d = 0; d < 3; ++d)
        EXPECT_NEAR(points[corner].axes[axis][d],
                    2 * (points[corner | 1U << axis].x[d] - points[corner & ~(1U << axis)].x[d]),
                    1e-15);
}

TEST(CoarseMesh, BoxesAreExactOnDeepLevels)
{
  MeshDescription description = random_box(2, 1, 0, false, 0);
  description.nodes = {{-0.7, 0.1, 0}, {-0., 0.1, 0}, {-0.7, 0.3, 0}, {-0., 0.3, 0}};
  const CoarseMesh mesh(description, 2, {});
  const std::uint32_t last = (1U << 29) - 1;
  std::vector<MappedPoint> points;
  mesh.map({0, {29, 29}, {last, last, 0}}, {{{0.9, 1}, {1}, {}}}, points);
  EXPECT_DOUBLE_EQ(points[0].x[0], std::ldexp(-0.7 * (1 - 0.9), -29));
  EXPECT_EQ(points[1].x, (Coordinates{0, 0.3, 0}));
  EXPECT_FALSE(std::signbit(points[1].x[0]));
  EXPECT_EQ(points[0].axes[0], (Coordinates{std::ldexp(0.7, -29), 0, 0}));
  EXPECT_EQ(points[0].axes[1], (Coordinates{0, std::ldexp(0.3 - 0.1, -29), 0}));
}
} // namespace
} // namespace residua
