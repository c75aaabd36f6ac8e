#include "run_case.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
/// The solution vanishes on the circle, and not on the polygon.
Summary run_on_16_sides(const Settings &settings)
{
  std::string cells;
  std::string points;
  for (int side = 0; side < 16; ++side)
  {
    cells += fmt::format("5 {} {} 16\n", side, (side + 1) % 16);
    points += fmt::format("{} {}\n", std::cos(M_PI * side / 8), std::sin(M_PI * side / 8));
  }
  const ScratchFolder folder;
  const std::string mesh = folder.write("disc.su2", "NDIME= 2\nNELEM= 16\n" + cells +
                                                        "NPOIN= 17\n" + points + "0 0\nNMARK= 0\n");
  return run_settings(
      manufactured(2, "(1 - x^2 - y^2) * exp(x)",
                   Settings{"Mesh/File=" + mesh, "Mesh/Surfaces=untagged : x^2 + y^2 - 1",
                            "Boundary default/Value=0", "Adaptivity/Strategy=hp"} +
                       settings));
}

TEST(TrueShape, APolygonWithSurfacesGivesTheCirclesSolution)
{
  for (const std::string cells : {"split", "native"})
  {
    const Summary run = run_on_16_sides({"Adaptivity/Tolerance=1e-8", "Mesh/Simplices=" + cells});
    EXPECT_EQ(run.status, "done");
    EXPECT_LT(run["/errors/u/H1"], 1e-8);
    EXPECT_NEAR(run["/measure"], M_PI, 1e-11);
    EXPECT_LT(run["/accuracy/geometry"], 1e-11);
  }
}

TEST(TrueShape, PeriodicSidesMustBeCurvedAlike)
{
  const auto channel = [](const std::string &right)
  {
    return run_settings({"Mesh/Periodic=left:right", "Boundary default/Value=0",
                         "Mesh/Surfaces=left : x - 0.5*y*(1-y); right : " + right});
  };
  EXPECT_NEAR(channel("x - 1 - 0.5*y*(1-y)")["/measure"], 1., 1e-9);
  for (const char *const right : {"x - 1", "x - 1 + 0.5*y*(1-y)"})
    EXPECT_TRUE(contains(input_error_of([&] { channel(right); }), "do not match"));
}

/// With the penalty of well-shaped cells, the matrix would not be positive definite.
TEST(TrueShape, FlatCellsGetEnoughPenalty)
{
  EXPECT_LT(
      run_settings(manufactured(3, "x * y + z",
                                {"Mesh/Cell shape=simplex", "Mesh/Upper corner=1, 1, 0.1",
                                 "Mesh/Cells=2, 2, 1", "Discretization/Degree=4"}))["/errors/u/H1"],
      1e-7);
}

TEST(TrueShape, TooRoughACurveIsTheLimitAndItsErrorIsKnown)
{
  for (const Settings &settings :
       {Settings{"Mesh/Deviation=1e-3"}, Settings{"Mesh/Deviation=1e-6"},
        Settings{"Mesh/Deviation=1e-3", "Mesh/Simplices=native"},
        Settings{"Mesh/Deviation=1e-3", "Time/Scheme=dg", "Time/End time=0.1"}})
  {
    const Summary run = run_on_16_sides(settings + Settings{"Adaptivity/Tolerance=1e-8"});
    EXPECT_EQ(run.status, "stopped");
    EXPECT_GT(run["/accuracy/error"], run["/accuracy/true_error"]);
    EXPECT_GT(run["/accuracy/geometry"], run["/accuracy/true_error"]);
    EXPECT_LT(run["/accuracy/geometry"], 5. * run["/accuracy/true_error"]);
  }
}
} // namespace
