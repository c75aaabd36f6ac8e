#include "run_case.h"

#include <gtest/gtest.h>

namespace
{
const std::string temperature =
    "x < 0.3 ? x : x < 0.301 ? 0.3 + 1e3 * (x - 0.3) : 1.3 + (x - 0.301) / 0.699";

/// Three layers in a row, whose resistances add up to 2.3.
const Settings wall = {"Adaptivity/Strategy=hp",
                       "Adaptivity/Max unknowns=3000",
                       "Equation/Diffusivity=x < 0.3 ? 1 : x < 0.301 ? 1e-3 : 0.699",
                       "Equation/Exact solution=" + temperature,
                       "Boundary left/Value=0",
                       "Boundary right/Value=2.3",
                       "Boundary default/Type=neumann"};

TEST(JumpCuts, MakeALayeredWallExact)
{
  for (const Settings &more : {Settings{"Dimension=1"},
                               {"Dimension=2"},
                               {"Dimension=3"},
                               {"Mesh/Cells=3, 2", "Mesh/Refinements=1"},
                               {"Mesh/Periodic=bottom:top"},
                               {"Mesh/Simplices=native"},
                               {"Discretization/Method=continuous"}})
  {
    const Summary run = run_settings(wall + more);
    EXPECT_EQ(run.status, "done") << more[0];
    EXPECT_LT(run["/accuracy/true_error"], 1e-7) << more[0];
  }
}

TEST(JumpCuts, KeepAJumpThatRefinementsWouldHaveMet)
{
  const Summary run = run_settings(
      wall + Settings{"Equation/Diffusivity=x < 0.5 ? 1 : x < 0.7 ? 0.4 : 0.3",
                      "Mesh/Refinements=1", "Boundary right/Value=2", "Output/Points=0.25, 0.5"});
  EXPECT_NEAR(run["/points/u/0"], 0.25, 1e-10);
}

/// Each has the resistance 1.3, so the flux is about 1.
TEST(JumpCuts, ResolveFilmsOrSayThatTheyCannot)
{
  for (const std::string film : {"x < 1.3e-7", "abs(x - 0.5) < 0.65e-7"})
  {
    const Settings coated =
        wall + Settings{"Equation/Diffusivity=" + film + " ? 1e-7 : 1", "Mesh/Cells=2",
                        "Adaptivity/Relative tolerance=0.1", "Output/Points=0.9, 0.5"};
    EXPECT_NEAR(run_settings(coated)["/points/u/0"], 2.2, 1e-5) << film;
    const Settings uncut = coated + Settings{"Adaptivity/Cut at jumps=false"};
    EXPECT_EQ(run_settings(uncut + Settings{"Adaptivity/Splits=isotropic"}).status, "stopped")
        << film;
    const Summary halved = run_settings(uncut + Settings{"Adaptivity/Max unknowns=10000"});
    EXPECT_EQ(halved.status, "done") << film;
    EXPECT_LE(std::abs(halved["/points/u/0"] - 2.2), halved["/accuracy/error"]) << film;
  }
}

TEST(JumpCuts, LeaveOtherMeshesAlone)
{
  const auto first_cells = [](const Settings &more)
  {
    return run_settings(wall + Settings{"Mesh/Cells=2", "Adaptivity/Max cycles=1"} + more)
        .statistics.at("cells")[0];
  };
  EXPECT_EQ(first_cells({}), 8.);
  EXPECT_EQ(first_cells({"Adaptivity/Cut at jumps=false"}), 4.);
  EXPECT_EQ(first_cells({"Adaptivity/Strategy=none"}), 4.);
  EXPECT_EQ(first_cells({"Mesh/Distortion=0.1"}), 4.);
  EXPECT_EQ(first_cells({"Equation/Diffusivity=x < 0.25 ? 1 : 2", "Mesh/Refinements=1"}), 16.);
}

/// With k = a(x) b(y), the solution of the layers in x holds in every row of the checkerboard.
TEST(JumpCuts, GradeTheCellsAroundAnInclusion)
{
  const Summary run =
      run_settings(wall + Settings{"Equation/Diffusivity=(x < 0.3 ? 1 : x < 0.301 ? 1e-3 : 0.699) "
                                   "* (abs(y - 0.6) < 0.01 ? 5 : 1)"});
  EXPECT_EQ(run.status, "done");
  EXPECT_GT(run.statistics.at("cells")[0], 9.);
  EXPECT_LT(run["/accuracy/true_error"], 1e-6);
}
} // namespace
