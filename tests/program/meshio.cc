#include "program.h"

#include <sstream>

namespace
{
class Meshio : public Program
{
protected:
  /// Writes u = x + 2y + 3z to the folder `o`.
  void solve(const int dimension, const std::string &settings, const int ranks) const
  {
    const std::string u = std::string("x+2*y+3*z").substr(0, 4 * dimension - 3);
    folder.write("case.prm", "subsection Boundary default\nset Value = " + u + "\nend\n");
    const Result result = run("case.prm --output o --set Solver/Linear=direct --set Dimension=" +
                                  std::to_string(dimension) + " " + settings,
                              ranks);
    ASSERT_EQ(result.status, 0) << result.errors;
  }

  void expect_to_read(const std::string &type) const
  {
    const std::string command = "cd '" + folder.path().string() +
                                "' && '" PYTHON_WITH_MESHIO "' '" TEST_FILES
                                "/read_with_meshio.py' o/solution/*.vtu >read 2>&1";
    ASSERT_EQ(std::system(command.c_str()), 0) << text("read");
    double cells = 0.;
    double error = 1.;
    std::string found;
    std::istringstream(text("read")) >> cells >> error >> found;
    EXPECT_EQ(cells, summary("o")["/cells"]);
    EXPECT_LT(error, 1e-10);
    EXPECT_EQ(found, "VTK_LAGRANGE_" + type);
  }
};

TEST_F(Meshio, ReadsEveryKindOfCell)
{
  if (std::string(PYTHON_WITH_MESHIO).empty())
    GTEST_SKIP() << "meshio is not installed.";
  const std::string cells = "--set Mesh/Cells=2 ";
  const std::string simplices = "--set Mesh/Simplices=native ";
  folder.write("one.su2",
               "NDIME=3\nNELEM=1\n10 0 1 2 3\nNPOIN=4\n0 0 0\n1 0 0\n0 1 0\n0 0 1\nNMARK=0\n");
  for (const auto &[dimension, settings, ranks, type] :
       {std::tuple(1, cells, 1, "CURVE"),
        {2, cells, 1, "QUADRILATERAL"},
        {2, "--set Mesh/Cells=1", 2, "QUADRILATERAL"},
        {2, cells + simplices, 2, "TRIANGLE"},
        {3, simplices + "--set Mesh/File=one.su2", 1, "TETRAHEDRON"},
        {3, cells + "--set Discretization/Degree=1", 2, "HEXAHEDRON"}})
  {
    SCOPED_TRACE(type + (" " + settings));
    ASSERT_NO_FATAL_FAILURE(solve(dimension, settings, ranks));
    expect_to_read(type);
  }
}

TEST_F(Meshio, HexahedraWithNodesOnEdgesKeepVersion22)
{
  solve(3, "--set Mesh/Cells=2 --set Discretization/Degree=2", 2);
  for (const std::string file : {".pvtu", ".0000.vtu", ".0001.vtu"})
    EXPECT_TRUE(contains(text("o/solution/solution-00000" + file), "Grid\" version=\"2.2\""));
}
} // namespace
