#include "output/vtu_writer.h"
#include "mesh/coarse/coarse_mesh.h"
#include "support/input_error.h"
#include "support/random_mesh.h"
#include "support/scratch_folder.h"
#include "support/vtk_output.h"

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
class VtuWriter : public testing::TestWithParam<int>
{
protected:
  VtuWriter()
  {
    // All ranks use the first one's folder; the names are equally long.
    std::string name = scratch.path() / "a case";
    MPI_Bcast(name.data(), static_cast<int>(name.size()), MPI_CHAR, 0, world.handle());
    folder = name;
  }

  void TearDown() override { MPI_Barrier(world.handle()); }

  const Communicator world{MPI_COMM_WORLD};
  const ScratchFolder scratch;
  std::filesystem::path folder;
};

TEST_P(VtuWriter, FailureOfOneRankIsThrownOnAll)
{
  const std::string blocked = world.size() == 1 ? "solution-00000.vtu" : "solution-00000.0001.vtu";
  if (world.rank() == 0)
    std::filesystem::create_directories(folder / "solution" / blocked);
  MPI_Barrier(world.handle());
  try
  {
    SolutionSeries(folder, world)
        .write({GetParam(), {1}, std::vector<double>(3U << GetParam()), {}, {}}, 0);
    ADD_FAILURE() << "Nothing was thrown.";
  }
  catch (const ComputationError &error)
  {
    EXPECT_TRUE(contains(error.what(), blocked + "': Is a directory"));
  }
}

#ifdef RESIDUA_WITH_VTK
const std::string awkward_name = "<a & \"b\">";

/// A cell of this order holds it exactly, even on a multilinear map.
double polynomial(const Coordinates &x, const int degree)
{
  return std::pow(0.3 + 0.7 * x[0] - 0.4 * x[1] + 0.2 * x[2], degree);
}

int order_of(const std::uint32_t tree)
{
  return 1 + static_cast<int>(tree * 3 % 8);
}

LagrangePiece piece_of(const CoarseMesh &mesh, const std::size_t first, const std::size_t end)
{
  LagrangePiece piece = {mesh.dimension(),
                         {},
                         {},
                         {{"u", 1, false, {}}, {awkward_name, 3, false, {}}},
                         {{"tree", 1, true, {}}, {"third", 1, false, {}}}};
  std::vector<MappedPoint> points;
  for (auto tree = static_cast<std::uint32_t>(first); tree < end; ++tree)
  {
    const int order = order_of(tree);
    std::vector<double> line;
    for (int i = 0; i <= order; ++i)
      line.push_back(1. * i / order);
    mesh.map({tree}, {line, line, line}, points);
    piece.orders.push_back(order);
    piece.cell_fields[0].values.push_back(tree);
    piece.cell_fields[1].values.push_back(tree / 3.);
    for (const MappedPoint &point : points)
    {
      piece.points.insert(piece.points.end(), point.x.begin(), point.x.end());
      piece.point_fields[0].values.push_back(polynomial(point.x, order));
    }
  }
  piece.point_fields[1].values = piece.points;
  return piece;
}

void expect_cell_to_match(const VtkOutput &output, const CoarseMesh &mesh, const std::uint32_t tree)
{
  EXPECT_EQ(output.cell_values("tree").at(tree), tree);
  EXPECT_EQ(output.cell_values("third").at(tree), tree / 3.);
  std::vector<MappedPoint> points;
  mesh.map({tree}, {{{0.13, 0.81}, {0.27}, {0.62}}}, points);
  for (const MappedPoint &point : points)
  {
    EXPECT_NEAR(output.probe("u", point.x).at(0), polynomial(point.x, order_of(tree)), 1e-11);
    EXPECT_NEAR(output.probe(awkward_name, point.x).at(1), point.x[1], 1e-11);
  }
}

TEST_P(VtuWriter, VtkProbesPolynomialsAtMixedOrders)
{
  const int dimension = GetParam();
  const CoarseMesh mesh(random_box(dimension, dimension == 1 ? 8 : 3, 0.15, true, 1), dimension,
                        {});
  const auto start = [&](const int rank) { return mesh.size() * rank / world.size(); };
  SolutionSeries series(folder, world);
  series.write(piece_of(mesh, start(world.rank()), start(world.rank() + 1)), 0);
  // All pieces but the last are empty.
  series.write(piece_of(mesh, 0, world.rank() + 1 == world.size() ? mesh.size() : 0), 1. / 3);

  const std::vector<SeriesEntry> entries = read_series(folder / "solution.pvd");
  ASSERT_EQ(entries.size(), 2U);
  EXPECT_EQ(entries[1].time, 1. / 3);
  EXPECT_EQ(entries[1].file.filename(),
            world.size() == 1 ? "solution-00001.vtu" : "solution-00001.pvtu");
  for (const SeriesEntry &entry : entries)
  {
    const VtkOutput output(entry.file);
    ASSERT_EQ(output.cell_count(), mesh.size());
    for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
      expect_cell_to_match(output, mesh, tree);
  }
}

TEST_P(VtuWriter, LongArraysSurviveCompressionInBlocks)
{
  // Exactly two blocks of 2^20 bytes, and then a little more.
  for (const int components : {1 << 18, (1 << 18) + 1})
  {
    LagrangePiece piece =
        piece_of(CoarseMesh(random_box(GetParam(), 1, 0, false, 0), GetParam(), {}), 0,
                 world.rank() == 0 ? 1 : 0);
    Field &field = piece.cell_fields.emplace_back(Field{"long", components, false, {}});
    for (int i = 0; world.rank() == 0 && i < components; ++i)
      field.values.push_back(std::sin(i));
    SolutionSeries(folder, world).write(piece, 0);
    if (world.rank() == 0)
    {
      const VtkOutput output(read_series(folder / "solution.pvd").at(0).file);
      EXPECT_TRUE(output.cell_values("long") == field.values);
    }
  }
}
#else
TEST_P(VtuWriter, VtkProbesPolynomialsAtMixedOrders)
{
  GTEST_SKIP() << "VTK is not installed.";
}
#endif

INSTANTIATE_TEST_SUITE_P(Dimension, VtuWriter, testing::Values(1, 2, 3),
                         testing::PrintToStringParamName());
} // namespace
} // namespace residua
