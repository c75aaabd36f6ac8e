#ifdef RESIDUA_WITH_VTK
#include "cgns_writer.h"

namespace residua
{
namespace
{
constexpr auto range = CGNS_ENUMV(PointRange);
constexpr auto list = CGNS_ENUMV(PointList);
constexpr auto at_nodes = CGNS_ENUMV(Vertex);

std::size_t used_nodes(const MeshDescription &mesh)
{
  std::set<std::size_t> nodes;
  for (const MeshDescription::Cell &cell : mesh.cells)
    nodes.insert(cell.nodes.begin(), cell.nodes.end());
  return nodes.size();
}

class Cgns : public ReaderTest
{
protected:
  /// A unit square with a triangle on its right, and edges on the left and on the slope.
  CgnsWriter two_cells(const int format = CG_FILE_HDF5) const
  {
    return CgnsWriter(folder, 2, format)
        .zone("Plate", "00 10 11 01 20")
        .section("Cells", CGNS_ENUMV(MIXED),
                 {CGNS_ENUMV(QUAD_4), 1, 2, 3, 4, CGNS_ENUMV(TRI_3), 2, 5, 3}, {0, 5, 9})
        .section("Edges", CGNS_ENUMV(BAR_2), {4, 1})
        .section("slope", CGNS_ENUMV(BAR_2), {5, 3});
  }

  std::string one_cell(const int dimension, const CGNS_ENUMT(ElementType_t) type,
                       const std::string &nodes) const
  {
    return CgnsWriter(folder, dimension)
        .zone("Zone", nodes)
        .section("Cells", type, counted<cgsize_t>(points_named(nodes).size()))
        .close();
  }

  /// A cube of one cell, at this x.
  static std::string cube(const int x)
  {
    const std::string square = "a00 b00 a10 b10 a01 b01 a11 b11";
    return replaced(replaced(square, "a", std::to_string(x)), "b", std::to_string(x + 1));
  }
};

TEST_F(Cgns, PatchesAndOtherSectionsGiveBoundaries)
{
  for (const int format : {CG_FILE_HDF5, CG_FILE_ADF})
  {
    const MeshDescription mesh =
        read_path(two_cells(format)
                      .patch("inlet", range, {3, 3}, CGNS_ENUMV(EdgeCenter))
                      .patch("floor", list, {1, 2, 5}, at_nodes, "walls")
                      .patch("pin", list, {3})
                      .solution()
                      .close());
    EXPECT_EQ(points_of(mesh, mesh.cells.at(0).nodes), points_named("00 10 01 11"));
    EXPECT_EQ(points_of(mesh, mesh.cells.at(1).nodes), points_named("10 20 11"));
    EXPECT_EQ(material_of(mesh, 1), "Plate");
    EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"inlet", corners_named("00 01")},
                                               {"floor", corners_named("00 10 20")},
                                               {"walls", corners_named("00 10 20")},
                                               {"slope", corners_named("20 11")}}));
    EXPECT_EQ(mesh.skipped, (std::vector<std::string>{"entries of the types ('FlowSolution_t')",
                                                      "patches without faces ('pin')"}));
  }
}

TEST_F(Cgns, JoinsZonesOfBothKinds)
{
  const MeshDescription mesh =
      read_path(CgnsWriter(folder, 3)
                    .zone("A", cube(0), {2, 2, 2}, "steel")
                    .patch("inlet", range, {1, 2, 2, 1, 1, 1})
                    .patch("lid", range, {1, 1, 2, 1, 1, 2}, CGNS_ENUMV(FaceCenter))
                    .patch("side", list, {1, 1, 1}, CGNS_ENUMV(JFaceCenter))
                    .zone("B", cube(1))
                    .section("Cells", CGNS_ENUMV(HEXA_8), {1, 2, 4, 3, 5, 6, 8, 7})
                    .patch("lid", range, {5, 8})
                    .close());
  EXPECT_EQ(used_nodes(mesh), 12U);
  EXPECT_EQ(points_of(mesh, mesh.cells.at(0).nodes), points_named(cube(0)));
  EXPECT_EQ(material_of(mesh, 0), "steel");
  EXPECT_EQ(material_of(mesh, 1), "B");
  EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"inlet", corners_named("000 010 001 011")},
                                             {"side", corners_named("000 100 001 101")},
                                             {"lid", corners_named("001 101 201 011 111 211")}}));
}

TEST_F(Cgns, ClosesARingButKeepsAThinWall)
{
  const MeshDescription ring = read_path(
      CgnsWriter(folder, 2).zone("Ring", "11 21 22 12 11 00 30 33 03 00", {5, 2}).close());
  EXPECT_EQ(ring.cells.size(), 4U);
  EXPECT_EQ(used_nodes(ring), 8U);

  const MeshDescription apart =
      read_path(CgnsWriter(folder, 3)
                    .wall_family("plate")
                    .zone("A", cube(0), {2, 2, 2})
                    .patch("right", range, {2, 1, 1, 2, 2, 2}, at_nodes, "plate")
                    .zone("B", cube(1), {2, 2, 2})
                    .close());
  EXPECT_EQ(used_nodes(apart), 16U);
}

TEST_F(Cgns, CurvedCells)
{
  const auto expect =
      [&](const int dimension, const auto type, const int order, const std::string &nodes)
  {
    SCOPED_TRACE(cg_ElementTypeName(type));
    expect_affine_cells(read_path(one_cell(dimension, type, nodes)), order);
  };
  expect(1, CGNS_ENUMV(BAR_4), 3, "0 3 1 2");
  expect(2, CGNS_ENUMV(TRI_15), 4, "00 40 04 10 20 30 31 22 13 03 02 01 11 21 12");
  expect(2, CGNS_ENUMV(QUAD_8), 2, "00 20 22 02 10 21 12 01");
  expect(2, CGNS_ENUMV(QUAD_25), 4,
         "00 40 44 04 10 20 30 41 42 43 34 24 14 03 02 01 11 21 31 32 33 23 13 12 22");
  expect(3, CGNS_ENUMV(TETRA_20), 3,
         "000 300 030 003 100 200 210 120 020 010 001 002 201 102 021 012 110 101 111 011");
  expect(3, CGNS_ENUMV(PENTA_18), 2,
         "000 200 020 002 202 022 100 110 010 001 201 021 102 112 012 101 111 011");
  expect(3, CGNS_ENUMV(HEXA_27), 2,
         "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012 "
         "110 101 211 121 011 112 111");
}

TEST_F(Cgns, RefusesFaultyFiles)
{
  EXPECT_TRUE(contains(refusal_of(one_cell(3, CGNS_ENUMV(PYRA_5), "000 100 110 010 001")),
                       "element 1 is a pyramid"));
  EXPECT_TRUE(contains(
      refusal_of(two_cells().section("More", CGNS_ENUMV(NGON_n), {1, 2, 3}, {0, 3}).close()),
      "section 'More' holds general polygons or polyhedra"));
  EXPECT_TRUE(contains(refusal_of(two_cells().section("More", CGNS_ENUMV(BAR_2), {1, 6}).close()),
                       "a.cgns: element 5 of zone 'Plate' has the node 6"));
  EXPECT_TRUE(
      contains(refusal_of(two_cells().patch("far", list, {9}, CGNS_ENUMV(EdgeCenter)).close()),
               "patch 'far' of zone 'Plate' has the element 9"));
  EXPECT_TRUE(contains(refusal_of(CgnsWriter(folder, 2).close()), "no CGNS zone"));
  EXPECT_TRUE(contains(refusal("a.cgns", "NDIME= 2\n"), "not a CGNS file"));
}

TEST_F(Cgns, SurvivesDamage)
{
  for (const int format : {CG_FILE_HDF5, CG_FILE_ADF})
    expect_to_survive_damage(two_cells(format).close());
}
} // namespace
} // namespace residua
#endif
