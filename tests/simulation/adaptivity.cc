#include "run_case.h"

#include <gtest/gtest.h>

namespace
{
void expect_efficient(const std::string &file, const double most_unknowns)
{
  const Summary run = run_shipped(file);
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/errors/u/H1"], 1e-5);
  EXPECT_LE(run["/dofs"], most_unknowns);
  const std::vector<double> &estimates = run.statistics.at("estimate");
  for (std::size_t cycle = estimates.size() - 5; cycle < estimates.size(); ++cycle)
  {
    const double effectivity = estimates[cycle] / run.statistics.at("errors_u_H1")[cycle];
    EXPECT_GT(effectivity, 0.6);
    EXPECT_LT(effectivity, 1.6);
  }
}

TEST(Adaptivity, LShape)
{
  expect_efficient("poisson/l_shape.prm", 8000);
}
TEST(Adaptivity, Peak)
{
  expect_efficient("poisson/peak.prm", 5000);
}
TEST(Adaptivity, Front)
{
  expect_efficient("poisson/front.prm", 13000);
}

TEST(Adaptivity, CornerIn3DAdaptsInHAndP)
{
  const Summary run = run_shipped("poisson/corner_3d.prm", {"Adaptivity/Tolerance=0.02"});
  EXPECT_GT(run["/cells"], 7);
  EXPECT_GT(run["/degrees/1"], 2);
  EXPECT_NEAR(run["/estimate"] / run["/errors/u/H1"], 1., 0.3);
}

TEST(Adaptivity, ResolvesALayerIn1D)
{
  const Summary run = run_settings(
      manufactured(1, "tanh(100*(x - 0.3))",
                   {"Mesh/Cells=4", "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-6"}));
  EXPECT_LT(run["/errors/u/H1"], 2e-6);
  EXPECT_LT(run["/dofs"], 250);
}

TEST(Adaptivity, GmshMeshKeepsTheMaximumPrinciple)
{
  const Summary run = run_shipped("poisson/plate_with_hole.prm", {"Adaptivity/Tolerance=1e-2"});
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/points/u/0"], 1.);
  EXPECT_GT(run["/points/u/0"], run["/points/u/1"]);
  EXPECT_GT(run["/points/u/1"], 0.);
}

TEST(Adaptivity, SmoothnessStrategiesMixHAndP)
{
  for (const std::string strategy : {"legendre-decay", "jump-regularity"})
  {
    const Summary run = run_shipped(
        "poisson/l_shape.prm", {"Adaptivity/Strategy=" + strategy, "Adaptivity/Tolerance=2e-3"});
    EXPECT_LT(run["/errors/u/H1"], 1.2e-3) << strategy;
    EXPECT_GT(run["/degrees/1"], 2) << strategy;
    EXPECT_LT(run["/dofs"], 5000) << strategy;
  }
}

TEST(Adaptivity, HKeepsTheDegreeAndPTheMesh)
{
  const Summary h =
      run_shipped("poisson/l_shape.prm", {"Adaptivity/Strategy=h", "Adaptivity/Tolerance=5e-3"});
  EXPECT_EQ(h.status, "done");
  EXPECT_EQ(h["/degrees/1"], 2);

  const Summary p =
      run_shipped("poisson/l_shape.prm", {"Adaptivity/Strategy=p", "Adaptivity/Max degree=6"});
  EXPECT_EQ(p.status, "stopped");
  EXPECT_EQ(p["/cells"], 12);
  EXPECT_EQ(p["/degrees/1"], 6);
}

TEST(Adaptivity, LimitsStopTheRun)
{
  const auto limited = [](const std::string &limit)
  {
    Summary run = run_shipped("poisson/l_shape.prm", {"Adaptivity/" + limit});
    EXPECT_EQ(run.status, "stopped") << limit;
    return run;
  };
  EXPECT_EQ(limited("Max cycles=3")["/cycles"], 3);
  EXPECT_LE(limited("Max unknowns=1000")["/dofs"], 1000);
  const Summary shallow = limited("Max level=2");
  EXPECT_LE(shallow["/cells"], 48);
  EXPECT_EQ(shallow["/degrees/1"], 10);
}

TEST(Adaptivity, UnitsAndOffsetsDoNotChangeTheMesh)
{
  const auto cells = [&](const std::string &solution, const std::string &tolerance)
  {
    return run_shipped("poisson/l_shape.prm",
                       {"Equation/Exact solution=" + solution, "Adaptivity/Tolerance=" + tolerance})
        .statistics.at("dofs");
  };
  EXPECT_EQ(cells("r^(2/3) * sin(2*theta/3)", "1e-4"),
            cells("1e6 * (1 + r^(2/3) * sin(2*theta/3))", "1e2"));
}

TEST(Adaptivity, SeesASymmetricErrorOnOneCell)
{
  const Summary run = run_settings(manufactured(
      2, "sin(pi*x)*sin(pi*y)", {"Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-4"}));
  EXPECT_LT(run["/errors/u/H1"], 2e-4);
}
} // namespace
