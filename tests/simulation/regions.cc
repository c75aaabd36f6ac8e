#include "run_case.h"
#include "support/input_error.h"

#include <residua/adaptivity.h>

#include <algorithm>
#include <cmath>

namespace
{
using namespace residua;

/// It refines along the left side, and protects the cells to the right of x = 1/2.
class Regional : public AdaptivityStrategy
{
public:
  explicit Regional(Parameters & /*section*/) {}

  Refinement choose(const AdaptiveCell & /*cell*/) const override { return Refinement::split; }
  bool may_switch() const override { return false; }

  LevelRange level_range(const CellPlace &cell, double /*time*/) const override
  {
    for (const MeshDescription::Group &boundary : cell.boundaries())
      if (boundary.name == "left")
        return {3, 3};
    return {0, cell.centre()[0] > 0.5 ? 0 : 3};
  }
};

RESIDUA_PLUGIN(Regional, "test-regional", "For the tests.")

Settings graded(const int dimension, const std::string &formula)
{
  return manufactured(dimension, "sin(3*x)", {"Mesh/Cells=2", "Adaptivity/Min level=" + formula});
}

const Settings moving_front =
    manufactured(1, "x*t",
                 {"Mesh/Cells=4", "Equation/Name=heat", "Time/Scheme=dg", "Time/Step=0.125",
                  "Adaptivity/Strategy=h", "Adaptivity/Tolerance=1e-3"});

TEST(MinLevel, SplitsTheCellsOfARegionAndNotThoseThatTouchIt)
{
  for (const int dimension : {1, 2, 3})
  {
    const Summary run = run_settings(graded(dimension, "x < 0.5 ? 1 : 0"));
    const int half = 1 << (dimension - 1);
    EXPECT_EQ(run["/cells"], half * (1 << dimension) + half);
    EXPECT_LT(run["/errors/u/L2"], 1e-2);
  }
  EXPECT_EQ(run_settings(graded(2, "x < 0.5 ? 1 : 0") +
                         Settings{"Mesh/Simplices=native", "Discretization/Method=sipg"})["/cells"],
            4 * 4 + 4);
}

/// Each level splits the one cell in the corner.
TEST(MinLevel, FindsARegionFarSmallerThanACell)
{
  EXPECT_EQ(run_settings(graded(2, "(x - 2e-4)^2 + (y - 3e-4)^2 < 1e-8 ? 9 : 0"))["/cells"],
            4 + 3 * 9);
}

TEST(MinLevel, FindsARegionThatHugsAFaceOrACorner)
{
  EXPECT_EQ(run_settings(graded(1, "x < 1e-8 ? 9 : 0"))["/cells"], 2 + 9);
  EXPECT_EQ(run_settings(graded(1, "abs(x - 0.5) < 1e-8 ? 9 : 0"))["/cells"], 2 + 2 * 9);
  EXPECT_EQ(run_settings(graded(2, "x^2 + y^2 < 1e-12 ? 9 : 0"))["/cells"], 4 + 3 * 9);
  EXPECT_EQ(run_settings(graded(3, "z < 1e-8 ? 1 : 0"))["/cells"], 4 * 8 + 4);
}

TEST(MinLevel, KnowsMaterials)
{
  EXPECT_EQ(run_settings(graded(2, "material(0) ? 2 : 0"))["/cells"], 64);
}

TEST(MinLevel, YieldsToAGivenMaxLevel)
{
  EXPECT_EQ(run_settings(graded(1, "x < 2 ? 5 : 0") + Settings{"Adaptivity/Max level=2"})["/cells"],
            8);
}

TEST(MinLevel, SplitsNothingIfItIsANumber)
{
  EXPECT_EQ(run_settings(graded(2, "3"))["/cells"], 4);
}

TEST(MinLevel, LeavesAStudyItsOrder)
{
  const Summary run =
      run_settings(graded(2, "x < 0.5 ? 1 : 0") + Settings{"Study/Refine=space", "Study/Levels=4"});
  EXPECT_EQ(run["/cells"], 10 * 64);
  const std::vector<double> &errors = run.convergence.at("errors_u_H1");
  EXPECT_NEAR(std::log2(errors[2] / errors[3]), 2., 0.1);
}

/// The solution is in the space, so all that the formula lets go of is merged.
TEST(MinLevel, FollowsARegionThatMoves)
{
  const Summary run = run_settings(
      moving_front + Settings{"Time/Step=0.01", "Adaptivity/Min level=abs(x - t) < 0.05 ? 4 : 0"});
  EXPECT_EQ(run.status, "done");
  const std::vector<double> &cells = run.statistics.at("cells");
  // 0.1 of the domain has 6 to 8 cells of level 4, which has 64 in all.
  EXPECT_GE(cells[cells.size() / 2], 6 + 6);
  EXPECT_LT(*std::max_element(cells.begin(), cells.end()), 32);
  EXPECT_LT(run["/errors/u/L2"], 1e-4);
}

TEST(MinLevel, KeepsItsRegionFromBeingMerged)
{
  const Summary run = run_settings(moving_front + Settings{"Time/Step=0.01", "Mesh/Refinements=3",
                                                           "Adaptivity/Min level=x < 0.5 ? 1 : 0"});
  EXPECT_EQ(run["/cells"], 4 + 2);
}

TEST(MaxLevel, ProtectsARegionAndTheRunSaysThatItFallsShort)
{
  const Settings settings = manufactured(
      1, "sin(9*x)", {"Mesh/Cells=2", "Adaptivity/Strategy=h", "Adaptivity/Tolerance=1e-6"});
  const Summary run = run_settings(settings + Settings{"Adaptivity/Max level=x < 0.5 ? 2 : 1"});
  EXPECT_EQ(run.status, "stopped");
  EXPECT_EQ(run["/cells"], 4 + 2);
}

TEST(Strategy, RefinesAndProtectsRegions)
{
  const Settings settings =
      manufactured(1, "x", {"Mesh/Cells=2", "Adaptivity/Strategy=test-regional"});
  EXPECT_EQ(run_settings(settings)["/cells"], 4 + 1);
  const Summary run = run_settings(
      settings + Settings{"Mesh/Cells=8", "Equation/Exact solution=x > 0.75 ? (x - 0.75)^4 : 0",
                          "Adaptivity/Tolerance=1e-8"});
  EXPECT_EQ(run.status, "stopped");
  EXPECT_GT(run["/errors/u/H1"], 1e-4);
}

TEST(Levels, AreRefusedWhereTheyCannotServe)
{
  const Settings settings = graded(2, "x < 0.5 ? 1 : 0");
  const auto fault = [&](const Settings &more)
  { return input_error_of([&] { run_settings(settings + more); }); };
  EXPECT_TRUE(contains(fault({"Adaptivity/Min level=2.5"}), "a whole number from 0 to"));
  EXPECT_TRUE(contains(fault({"Adaptivity/Max level=-1"}), "a whole number from 0 to"));
  EXPECT_TRUE(contains(fault({"Adaptivity/Min level=sqrt(x - 0.5)"}), "not finite"));
  EXPECT_TRUE(contains(fault({"Adaptivity/Min level=material(steel)"}), "no material 'steel'"));
  EXPECT_TRUE(contains(fault({"Adaptivity/Min level=t"}), "keeps the first mesh"));
  EXPECT_TRUE(contains(fault({"Adaptivity/Min level=20*x", "Adaptivity/Max unknowns=1e4"}),
                       "more than Max unknowns = 10000"));
  EXPECT_TRUE(contains(
      fault({"Adaptivity/Min level=x < 0.5 ? 8 : 0", "Study/Refine=space", "Study/Levels=9"}),
      "GB of memory"));
  EXPECT_TRUE(contains(
      fault({"Equation/Name=heat", "Time/Scheme=red-black", "Time/Step=0.1", "Time/Subdomains=2"}),
      "at one level"));
  EXPECT_TRUE(contains(fault({"Discretization/Method=weighted-residual", "Discretization/Basis=x"}),
                       "at one level"));
  const Settings ball = manufactured(
      3, "x",
      {"Mesh/File=" TEST_FILES "/ball.msh", "Mesh/Simplices=native", "Adaptivity/Min level=x"});
  EXPECT_TRUE(contains(input_error_of([&] { run_settings(ball); }), "native tetrahedra"));
}
} // namespace
