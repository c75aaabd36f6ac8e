#include "reader_test.h"

namespace residua
{
namespace
{
class CurvedSu2 : public ReaderTest
{
protected:
  /// One cell, whose first nodes make a face.
  static std::string file(const int dimension, const std::string &cell_type,
                          const std::string &nodes, const std::string &face_type,
                          const std::size_t face_nodes)
  {
    const Points points = points_named(nodes);
    std::ostringstream text;
    text << "NDIME= " << dimension << "\nNPOIN= " << points.size();
    for (const Coordinates &x : points)
      text << "\n" << x[0] << " " << x[1] << " " << x[2];
    text << "\nNELEM= 1\n" << cell_type;
    for (std::size_t node = 0; node < points.size(); ++node)
      text << " " << node;
    text << "\nNMARK= 1\nMARKER_TAG= floor\nMARKER_ELEMS= 1\n" << face_type;
    for (std::size_t node = 0; node < face_nodes; ++node)
      text << " " << node;
    return text.str();
  }

  void expect_cell(const std::string &content, const int order, const std::string &floor) const
  {
    const MeshDescription mesh = read("a.su2", content);
    expect_affine_cells(mesh, order);
    EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"floor", corners_named(floor)}}));
  }

  const std::string triangle = "00 10 20 01 11 02 ";
  const std::string square = "00 10 20 01 11 21 02 12 22 ";
};

TEST_F(CurvedSu2, ListsNodesRowByRow)
{
  expect_cell(file(2, "105", triangle, "103", 3), 2, "00 20");
  expect_cell(file(2, "205", "00 10 20 30 01 11 21 02 12 03", "203", 4), 3, "00 30");
  expect_cell(file(2, "109", square, "103", 3), 2, "00 20");
  expect_cell(file(3, "110", triangle + "001 101 011 002", "105", 6), 2, "00 20 02");
  const auto extruded = [](const std::string &layer)
  { return layer + replaced(layer, " ", "1 ") + replaced(layer, " ", "2 "); };
  expect_cell(file(3, "113", extruded(triangle), "105", 6), 2, "00 20 02");
  expect_cell(file(3, "112", extruded(square), "109", 9), 2, "00 20 02 22");
}

TEST_F(CurvedSu2, SkipsTheDegreeOfTheSolution)
{
  const std::string content = file(2, "40109", square, "103", 3);
  expect_cell(content, 2, "00 20");
  EXPECT_TRUE(contains(read("a.su2", content).skipped.at(0), "degrees of the solution"));
}

TEST_F(CurvedSu2, RefusesPyramidsAndMissingNodes)
{
  EXPECT_TRUE(contains(refusal("a.su2", file(3, "114", square, "109", 9)), "is a pyramid"));
  EXPECT_TRUE(contains(refusal("a.su2", file(2, "209", square, "103", 3)), "too few entries"));
  EXPECT_TRUE(contains(refusal("a.su2", file(2, "-109", square, "103", 3)), "no element type"));
}
} // namespace
} // namespace residua
