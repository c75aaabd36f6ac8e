#ifdef RESIDUA_WITH_VTK
#include "reader_test.h"

#include <vtk_exodusII.h>

namespace residua
{
namespace
{
struct Block
{
  int id = 0;
  std::string name;
  std::string type;
  /// Of its one element.
  std::vector<int> nodes;
};

struct Set
{
  int id = 0;
  std::string name;
  std::vector<int> members;
  /// None in a node set.
  std::vector<int> sides = {};
};

class Exodus : public ReaderTest
{
protected:
  std::string write(const int dimension, const Points &points, const std::vector<Block> &blocks,
                    const std::vector<Set> &sets = {}, const int format = 0) const
  {
    std::string path = folder.path() / "a.exo";
    int size = sizeof(double);
    const int file = ex_create(path.c_str(), EX_CLOBBER | format, &size, &size);
    const auto node_sets =
        std::count_if(sets.begin(), sets.end(), [](const Set &set) { return set.sides.empty(); });
    ex_put_init(file, "", dimension, points.size(), blocks.size(), blocks.size(), node_sets,
                sets.size() - node_sets);
    ex_put_coord(file, along(0, points).data(), along(1, points).data(), along(2, points).data());
    for (const auto &[id, name, type, nodes] : blocks)
    {
      ex_put_block(file, EX_ELEM_BLOCK, id, type.c_str(), 1, nodes.size(), 0, 0, 0);
      ex_put_conn(file, EX_ELEM_BLOCK, id, nodes.data(), nullptr, nullptr);
      ex_put_name(file, EX_ELEM_BLOCK, id, name.c_str());
    }
    for (const auto &[id, name, members, sides] : sets)
    {
      const ex_entity_type type = sides.empty() ? EX_NODE_SET : EX_SIDE_SET;
      ex_put_set_param(file, type, id, members.size(), 0);
      ex_put_set(file, type, id, members.data(), sides.empty() ? nullptr : sides.data());
      ex_put_name(file, type, id, name.c_str());
    }
    ex_close(file);
    return path;
  }

  /// A unit square with a triangle on its right.
  std::string two_cells(const std::vector<Set> &sets, const int dimension = 2,
                        const std::string &square = "QUAD4", const int format = 0) const
  {
    return write(dimension, points_named("00 10 11 01 20"),
                 {{10, "steel", square, {1, 2, 3, 4}}, {20, "", "TRI3", {2, 5, 3}}}, sets, format);
  }

  /// `sides` has the corners of each.
  void expect_cell(const int dimension, const std::string &type, const std::string &nodes,
                   const std::vector<std::string> &sides) const
  {
    SCOPED_TRACE(type);
    std::vector<Set> sets;
    Boundaries expected;
    for (const int side : counted<int>(sides.size()))
    {
      sets.push_back({side, "", {1}, {side}});
      expected[std::to_string(side)] = corners_named(sides[side - 1]);
    }
    const Points points = points_named(nodes);
    const MeshDescription mesh =
        read_path(write(dimension, points, {{1, "", type, counted<int>(points.size())}}, sets));
    expect_affine_cells(mesh, 2);
    EXPECT_EQ(boundaries_of(mesh), expected);
  }
};

TEST_F(Exodus, BlocksAndSetsGiveMaterialsAndBoundaries)
{
  for (const int format : {EX_NORMAL_MODEL, EX_64BIT_OFFSET, EX_64BIT_DATA, EX_NETCDF4})
  {
    const MeshDescription mesh = read_path(two_cells({{7, "inlet", {1}, {4}},
                                                      {8, "", {2}, {2}},
                                                      {7, "floor", {1, 2, 5}},
                                                      {1, "inlet", {1, 2}},
                                                      {2, "pin", {3}}},
                                                     2, "QUAD4", format));
    EXPECT_EQ(points_of(mesh, mesh.cells.at(0).nodes), points_named("00 10 01 11"));
    EXPECT_EQ(material_of(mesh, 0), "steel");
    EXPECT_EQ(mesh.materials.at(1).id, 20);
    EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"inlet", corners_named("00 01")},
                                               {"8", corners_named("20 11")},
                                               {"floor", corners_named("00 10 20")}}));
    EXPECT_EQ(mesh.boundaries.at(0).id, 7);
    EXPECT_EQ(mesh.boundaries.at(2).id, 9);
    EXPECT_EQ(mesh.skipped,
              (std::vector<std::string>{"node sets that are no boundary ('pin')",
                                        "node sets with the name of a boundary ('inlet')"}));
  }
}

TEST_F(Exodus, ShellsCountTheirEdgesFromThree)
{
  const Boundaries expected = {{"1", corners_named("00 01 20 11")}};
  EXPECT_EQ(boundaries_of(read_path(two_cells({{1, "", {1, 2}, {6, 4}}}, 3, "SHELL4"))), expected);
  // As libMesh writes a plane mesh.
  EXPECT_EQ(boundaries_of(read_path(two_cells({{1, "", {1, 2}, {4, 2}}}, 3))), expected);
}

TEST_F(Exodus, ABlockOfFacesIsABoundary)
{
  const MeshDescription mesh =
      read_path(write(2, points_named("00 10 01"),
                      {{1, "", "TRI", {1, 2, 3}}, {2, "", "BAR2", {1, 2}}}, {{2, "", {1}, {3}}}));
  EXPECT_EQ(boundaries_of(mesh),
            (Boundaries{{"2", corners_named("00 01")}, {"block_2", corners_named("00 10")}}));
}

TEST_F(Exodus, QuadraticCellsAndTheirSides)
{
  expect_cell(1, "BAR3", "0 2 1", {"0", "2"});
  expect_cell(2, "TRI6", "00 20 02 10 11 01", {"00 20", "20 02", "02 00"});
  expect_cell(2, "QUAD9", "00 20 22 02 10 21 12 01 11", {"00 20", "20 22", "22 02", "02 00"});
  expect_cell(3, "TETRA10", "000 200 020 002 100 110 010 001 101 011",
              {"000 200 002", "200 020 002", "000 020 002", "000 200 020"});
  expect_cell(
      3, "WEDGE15", "000 200 020 002 202 022 100 110 010 001 201 021 102 112 012",
      {"000 200 002 202", "200 020 202 022", "000 020 002 022", "000 200 020", "002 202 022"});
  const std::string brick =
      "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012";
  expect_cell(3, "HEX20", brick,
              {"000 200 002 202", "200 220 202 222", "020 220 022 222", "000 020 002 022",
               "000 200 020 220", "002 202 022 222"});
  expect_cell(3, "HEX27", brick + " 111 110 112 011 211 101 121", {});
}

TEST_F(Exodus, RefusesFaultyFiles)
{
  const auto with = [&](const std::string &type, const std::vector<int> &nodes) {
    return refusal_of(write(3, points_named("000 100 110 010 001"), {{1, "", type, nodes}}));
  };
  EXPECT_TRUE(contains(with("PYRAMID5", {1, 2, 3, 4, 5}), "element 1 is a pyramid"));
  EXPECT_TRUE(contains(with("NSIDED", {1, 2, 3, 4, 5}), "polyhedra"));
  EXPECT_TRUE(contains(with("HEX", {1, 2, 3, 4, 5}), "'HEX' with 5 nodes"));
  EXPECT_TRUE(contains(with("TETRA", {1, 2, 3, 6}), "a.exo: element 1 has the node 6"));
  EXPECT_TRUE(contains(refusal_of(two_cells({{1, "", {1}, {5}}})), "has the side 5"));
  EXPECT_TRUE(contains(refusal_of(two_cells({{1, "", {3}, {1}}})), "has the element 3"));
  EXPECT_TRUE(contains(refusal("a.g", "G0 X1\n"), "not an Exodus file"));
}

TEST_F(Exodus, SurvivesDamage)
{
  expect_to_survive_damage(two_cells({{7, "inlet", {1}, {4}}}));
}
} // namespace
} // namespace residua
#endif
