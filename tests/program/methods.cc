#include "program.h"
#include "support/test_length.h"
#include "support/vtk_output.h"

#include <cmath>

namespace
{
TEST_F(Program, EveryMethodGivesTheSameOnAnyNumberOfRanks)
{
  const std::string l_shape = shipped("poisson/l_shape.prm") + "--set Adaptivity/Tolerance=1e-3 ";
  const std::string continuous = "--set Discretization/Method=continuous ";
  const std::string triangles = l_shape + "--set Mesh/Simplices=native ";
  for (const std::string &arguments :
       {triangles, triangles + continuous,
        shipped("poisson/corner_3d.prm") + continuous + "--set Adaptivity/Tolerance=0.02",
        shipped("poisson/linear_triangles.prm") +
            "--set Dimension=3 --set Mesh/Cells=3 --set Study/Levels=2",
        shipped("heat/red_black_1d.prm"), shipped("heat/red_black_2d.prm") + "--set Mesh/Cells=15",
        shipped("heat/red_black_2d.prm") + "--set Mesh/Cells=16 --set 'Time/Subdomains=2, 1'"})
  {
    ASSERT_EQ(run(arguments + " --output one").status, 0) << arguments;
    const Summary one = summary("one");
    for (const int ranks : compared_rank_counts())
    {
      ASSERT_EQ(run(arguments + " --output more", ranks).status, 0) << arguments;
      const Summary more = summary("more");
      EXPECT_EQ(more["/ranks"], ranks);
      EXPECT_EQ(more.statistics.at("dofs"), one.statistics.at("dofs")) << arguments;
      EXPECT_NEAR(more["/errors/u/H1"] / one["/errors/u/H1"], 1., 1e-6) << arguments;
    }
  }
}

TEST_F(Program, RedBlackWarnsOfNarrowSubdomains)
{
  const std::string arguments =
      shipped("heat/red_black_1d.prm") +
      "--set Time/Step=1/6 --set 'Time/End time=1' --set Time/Subdomains=";
  EXPECT_TRUE(contains(run(arguments + "10").out, "does not converge"));
  EXPECT_FALSE(contains(run(arguments + "3").out, "Warning"));
}

TEST_F(Program, OneLineSwitchesTheMethod)
{
  const Result result =
      run(shipped("poisson/weighted_residuals.prm") + "--set Discretization/Method=sipg");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(contains(
      result.out, "Discretization/Basis: it has no effect here; it belongs to weighted-residual"));
  EXPECT_TRUE(contains(run(shipped("poisson/weighted_residuals.prm")).out, "a_2 = 0.170731707317"));
}

TEST_F(Program, VtkFindsTheSolutionOnSimplices)
{
#ifdef RESIDUA_WITH_VTK
  for (const int dimension : {2, 3})
  {
    ASSERT_EQ(run(shipped("poisson/peak.prm") + "--set Dimension=" + std::to_string(dimension) +
                  " --set Mesh/Cells=1 --set 'Mesh/Cell shape=simplex' --set Mesh/Simplices=native "
                  "--set Adaptivity/Strategy=none --set Discretization/Degree=5 --set "
                  "'Equation/Exact solution=(x - y/2)^3 * " +
                  (dimension == 2 ? "y" : "z") + "^2' --output o")
                  .status,
              0);
    const VtkOutput output(read_series(folder.path() / "o/solution.pvd").back().file);
    for (const auto &[x, y, z] : {std::array{0.9, 0.3, 0.6}, {0.15, 0.8, 0.4}})
      EXPECT_NEAR(output.probe("u", {x, y, dimension == 3 ? z : 0.})[0],
                  std::pow(x - y / 2, 3) * std::pow(dimension == 2 ? y : z, 2), 1e-9);
  }
#else
  GTEST_SKIP() << "VTK is not installed.";
#endif
}
} // namespace
