#include "measures.h"
#include "mesh/coarse/boundary_groups.h"
#include "readers/reader_test.h"

#include <iomanip>
#include <sstream>

namespace residua
{
namespace
{
/// The unit square or cube, whose sides bulge out by 1, 2, ..., 6 times this, in the order of their
/// names. Each bulge is a parabola in each direction.
constexpr double bulge = 0.02;

std::string hohqmesh_file(const int dimension, const double shift = 0.)
{
  const std::vector<Coordinates> corners = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                            {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
  std::ostringstream file;
  file << std::fixed << std::setprecision(13) << "*Heading\n File created by HOHQMesh\n*NODE\n";
  for (int k = 0; k < 1 << dimension; ++k)
    file << k + 1 << ", " << corners[k][0] + shift << ", " << corners[k][1] + shift << ", "
         << corners[k][2] << "\n";
  file << (dimension == 2 ? "*ELEMENT, type=CPS4, ELSET=Surface1\n1, 1, 2, 3, 4\n"
                          : "*ELEMENT, type=C3D8, ELSET=Volume1\n1, 1, 2, 3, 4, 5, 6, 7, 8\n")
       << "** ***** HOHQMesh boundary information ***** **\n** mesh polynomial degree = 3\n"
       << (dimension == 2 ? "**  1 2 3 4\n**  1 1 1 1\n"
                          : "**  1 2 3 4 5 6 7 8\n**  1 1 1 1 1 1\n");
  const std::array line = {0., 0.25, 0.75, 1.};
  for (const unsigned side :
       dimension == 2 ? std::vector{2, 1, 3, 0} : std::vector{2, 3, 4, 1, 5, 0})
    for (int point = 0; point < (dimension == 2 ? 4 : 16); ++point)
    {
      const double s = line[point % 4];
      const double t = line[point / 4];
      const double height =
          (side + 1) * bulge * 4 * s * (1 - s) * (dimension == 2 ? 1 : 4 * t * (1 - t));
      Coordinates x = {};
      x[directions_along(side)[0]] = s;
      x[directions_along(side)[1]] = t;
      x[side / 2] = side % 2 == 0 ? -height : 1 + height;
      file << "** " << std::setw(18) << x[0] + shift << std::setw(18) << x[1] + shift
           << std::setw(18) << x[2] << "\n";
    }
  file << (dimension == 2 ? "** left right bottom --- \n"
                          : "** left right bottom --- back front \n");
  return file.str();
}

using Hohqmesh = ReaderTest;

TEST_F(Hohqmesh, GivesCurvesAndNames)
{
  for (const int dimension : {2, 3})
    for (const double shift : {0., -200.})
    {
      const CoarseMesh mesh(read("a.inp", hohqmesh_file(dimension, shift)), dimension, {});
      // A parabola fills 2/3 of its box.
      EXPECT_NEAR(measure_of(mesh), 1 + bulge * (dimension == 2 ? 10 * 2. / 3 : 21 * 4. / 9),
                  1e-11);
      const std::array names = {"left", "right", "bottom", "untagged", "back", "front"};
      for (unsigned side = 0; side < faces_per_cell(dimension); ++side)
      {
        EXPECT_EQ(names_of(mesh.boundary_groups(), {mesh.face(0, side).boundary}).at(0),
                  names[side]);
        Coordinates middle = {0.5, 0.5, 0.5};
        middle[side / 2] = side % 2;
        EXPECT_NEAR(
            std::abs(mesh.map(mesh.root(0), middle).x[side / 2] - (side < 4 ? shift : 0) - 0.5),
            0.5 + (side + 1) * bulge, 1e-11);
      }
    }
}

/// Only the top of the first cube is given, and its edge at x = 1 is an arch.
TEST_F(Hohqmesh, BendsTheCellsAtACurvedEdge)
{
  std::string file = "*NODE\n";
  for (int node = 0; node < 12; ++node)
    file += std::to_string(node + 1) + "," + std::to_string(node % 3) + "," +
            std::to_string(node / 3 % 2) + "," + std::to_string(node / 6) + "\n";
  file += R"(*ELEMENT, type=C3D8
1, 1, 2, 5, 4, 7, 8, 11, 10
2, 2, 3, 6, 5, 8, 9, 12, 11
** ***** HOHQMesh boundary information ***** **
** mesh polynomial degree = 2
** 1 2 5 4 7 8 11 10
** 0 0 0 0 1 0
** 0 0 1
** .5 0 1
** 1 0 1
** 0 .5 1
** .5 .5 1.15
** 1 .5 1.3
** 0 1 1
** .5 1 1
** 1 1 1
** 2 3 6 5 8 9 12 11
** 0 0 0 0 0 0
** --- --- --- --- --- roof
** --- --- --- --- --- roof
)";
  EXPECT_NEAR(measure_of(CoarseMesh(read("a.inp", file), 3, {})), 2 + 0.3 * 2 / 3, 1e-13);
}

TEST_F(Hohqmesh, NamesTheLineAndCauseOfAFault)
{
  const std::string file = hohqmesh_file(2);
  const auto fault = [&](const std::string &part, const std::string &replacement)
  { return refusal("a.inp", replaced(file, part, replacement)); };
  EXPECT_TRUE(
      contains(fault("= 3", "= 13"), "a.inp:11: the polynomial degree must be from 1 to 12"));
  EXPECT_TRUE(contains(fault("**  1 2 3 4", "**  2 3 4 1"), "a.inp:12: HOHQMesh's boundary "
                                                            "information does not fit"));
  EXPECT_TRUE(contains(fault("1 1 1 1", "1 1 2 1"), "a.inp:13: expected 1 for a curved side"));
  EXPECT_TRUE(contains(fault("\n3, 1.0", "\n3, 1.1"), "a.inp:12: a curved side of element 1 does "
                                                      "not end in the element's corners"));
  EXPECT_TRUE(contains(fault("right ", ""), "a.inp:30: expected the 4 names"));
  for (std::size_t end = file.find("\n** mesh"); end + 1 < file.size();
       end = file.find('\n', end + 1))
    EXPECT_TRUE(contains(refusal("a.inp", file.substr(0, end)), "cut off"));
}
} // namespace
} // namespace residua
