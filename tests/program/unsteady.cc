#include "program.h"
#include "support/test_length.h"
#include "support/vtk_output.h"

#include <cmath>

namespace
{
TEST_F(Program, KeepsTheIntegralThroughHundredsOfAdaptationsOnAnyRanks)
{
  for (const int ranks : runs_long_cases() ? std::vector{1, 2} : std::vector{2})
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

TEST_F(Program, FlowsAreTheSameOnTwoRanks)
{
  for (const auto &[arguments, figure] :
       {std::pair(shipped("euler/forward_step.prm") +
                      "--set 'Adaptivity/Max level=2' --set 'Time/End time=1'",
                  "/integrals/rho"),
        std::pair(shipped("euler/bump.prm") +
                      "--set Study/Levels=2 --set 'Output/Line=-1, 0.4; 1, 0.4'",
                  "/forces/bottom/lift")})
  {
    ASSERT_EQ(run(arguments + " --output one").status, 0);
    ASSERT_EQ(run(arguments + " --output two", 2).status, 0);
    EXPECT_NEAR(summary("two")[figure] / summary("one")[figure], 1., 1e-4);
  }
  EXPECT_EQ(summary("two").tables.at("line").at("x").size(), 201);
  EXPECT_EQ(summary("two").tables.at("wall-bottom").at("x"),
            summary("one").tables.at("wall-bottom").at("x"));
}

TEST_F(Program, WritesTheFieldsOfAFlow)
{
#ifdef RESIDUA_WITH_VTK
  folder.write("case.prm", "");
  ASSERT_EQ(run("case.prm --output o --set Dimension=3 --set Mesh/Cells=5 --set "
                "Mesh/Distortion=0.2 --set Discretization/Degree=3 --set Equation/Name=euler "
                "--set 'Equation/Gas constant=2' --set 'Equation/Initial condition=1 + 3*x + 4*z; "
                "-y; x; 2*y; 7' --set 'Boundary default/Type=outflow' "
                "--set Time/Scheme=forward-euler --set 'Time/End time=1e-6'")
                .status,
            0);
  const VtkOutput first(read_series(folder.path() / "o/solution.pvd").front().file);
  const std::map<std::string, std::vector<double>> expected = {
      {"density", {2.}},
      {"velocity", {-0.3, 0.2, 0.6}},
      {"pressure", {7.}},
      {"temperature", {1.75}},
      {"mach", {0.7 / std::sqrt(4.9)}},
      {"entropy", {7. / std::pow(2., 1.4)}},
      {"vorticity", {2., 0., 2.}},
      {"schlieren", {5.}}};
  for (const auto &[name, values] : expected)
    for (std::size_t c = 0; c < values.size(); ++c)
      EXPECT_NEAR(first.probe(name, {0.2, 0.3, 0.1})[c], values[c], 5e-3) << name;
#else
  GTEST_SKIP() << "VTK is not installed.";
#endif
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
