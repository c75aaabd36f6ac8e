#include "program.h"
#include "support/vtk_output.h"

namespace
{
TEST_F(Program, KeepsTheIntegralThroughHundredsOfAdaptations)
{
  for (const int ranks : {1, 2})
    for (const char *settings : {"--set Time/Scheme=runge-kutta --set 'Time/End time=6'",
                                 "--set Adaptivity/Tolerance=1e-2 --set Mesh/Distortion=0.2 --set "
                                 "Time/Degree=1 --set 'Time/End time=0.5'"})
    {
      ASSERT_EQ(run(shipped("convection_diffusion/travelling_hill.prm") +
                        "--output o --set Output/Fields=false " + settings,
                    ranks)
                    .status,
                0);
      const Summary result = summary("o");
      EXPECT_GT(result["/cycles"], result["/stages"] > 0 ? 200 : 20);
      const std::vector<double> &integrals = result.statistics.at("integrals_u");
      for (const double integral : integrals)
        ASSERT_NEAR(integral / integrals[0], 1., 1e-12) << ranks << settings;
    }
}

TEST_F(Program, StepsAlikeOnAnyNumberOfRanks)
{
  for (const std::string scheme : {"dg", "crank-nicolson", "runge-kutta"})
  {
    const std::string arguments =
        shipped("burgers/front.prm") +
        "--set Dimension=3 --set Mesh/Cells=1 --set Mesh/Refinements=1 --set Definitions=nu=0.2 " +
        "--set 'Time/End time=0.05' --set Adaptivity/Tolerance=3e-3 --output o --set Time/Scheme=" +
        scheme;
    ASSERT_EQ(run(arguments).status, 0);
    const Summary one = summary("o");
    ASSERT_EQ(run(arguments, 3).status, 0);
    EXPECT_EQ(summary("o").statistics.at("dofs"), one.statistics.at("dofs")) << scheme;
    EXPECT_NEAR(summary("o")["/errors/u/L2"] / one["/errors/u/L2"], 1., 1e-3) << scheme;
  }
}

TEST_F(Program, WritesTheOutputTimesAndPlainProgress)
{
  const Result result =
      run(shipped("burgers/front.prm") +
          "--output o --set 'Time/End time=0.25' --set Adaptivity/Tolerance=3e-2");
  ASSERT_EQ(result.status, 0);
  EXPECT_TRUE(contains(result.out, "\ntime 0.25 "));
  EXPECT_TRUE(contains(result.out, " unknowns, 0 s left\n"));
  EXPECT_EQ(result.out.find('\r'), std::string::npos);
#ifdef RESIDUA_WITH_VTK
  std::vector<double> times;
  for (const SeriesEntry &entry : read_series(folder.path() / "o/solution.pvd"))
    times.push_back(entry.time);
  EXPECT_EQ(times, (std::vector{0., 0.1, 0.2, 0.25}));
#endif
}

TEST_F(Program, AFailedStepLeavesTheLastGoodState)
{
  for (const auto &[settings, cause] :
       {std::pair("--set Time/Step=0.1", "A stable step is"),
        std::pair("--set 'Equation/Source=sqrt(0.01 - t)' --set Time/Step=auto",
                  "no longer finite")})
  {
    const Result result = run(
        shipped("burgers/front.prm") +
        "--output o --set Adaptivity/Strategy=none --set Time/Scheme=forward-euler " + settings);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.errors, cause));
    EXPECT_EQ(summary("o").status, "failed");
    EXPECT_EQ(read_file(folder.path() / "o/summary.json").find("null"), std::string::npos);
    EXPECT_EQ(read_file(folder.path() / "o/statistics.csv").find("nan"), std::string::npos);
    EXPECT_TRUE(std::filesystem::exists(folder.path() / "o/solution.pvd"));
  }
}
} // namespace
