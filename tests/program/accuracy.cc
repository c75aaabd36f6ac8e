#include "program.h"

#include <cmath>
#include <fstream>
#include <regex>

namespace
{
class Promise : public Program
{
protected:
  void SetUp() override { std::ofstream(folder.path() / "case.prm") << "set Dimension = 2\n"; }

  Result solve(const std::vector<std::string> &settings, const std::string &more = "",
               const int ranks = 1) const
  {
    std::string arguments = "case.prm " + (more.empty() ? "--output run" : more);
    for (const std::string &setting : settings)
      arguments += " --set '" + setting + "'";
    return run(arguments, ranks);
  }

  static std::string last_line(const Result &result)
  {
    const std::size_t start = result.out.rfind('\n', result.out.size() - 2) + 1;
    return result.out.substr(start, result.out.size() - 1 - start);
  }

  static void expect_in(const std::string &text, const std::string &pattern)
  {
    EXPECT_TRUE(std::regex_search(text, std::regex(pattern))) << pattern << " is not in\n" << text;
  }
};

const std::string hp = "Adaptivity/Strategy=hp";
const std::string cold = "Boundary default/Value=0";

TEST_F(Promise, TheLastLineAndTheReportStateTheError)
{
  const Result result = solve({hp, cold, "Equation/Source=1"});
  EXPECT_EQ(result.status, 0);
  const std::string line = last_line(result);
  expect_in(line,
            "^The error is at most \\S+ in the energy norm .* % of the solution's variation\\.$");
  const double stated = std::stod(line.substr(line.find("most") + 4));
  EXPECT_GE(stated, summary("run")["/accuracy/error"]);
  EXPECT_LE(stated, 1.1 * summary("run")["/accuracy/error"]);
  EXPECT_NE(text("run/report.html").find(line), std::string::npos);
}

TEST_F(Promise, ARunThatCannotKeepItNamesThePlaceAndTheCause)
{
  const Result result =
      solve({hp, cold, "Equation/Name=convection-diffusion", "Equation/Velocity=1; 0",
             "Equation/Source=1", "Equation/Diffusivity=1e-7", "Boundary top, bottom/Type=neumann",
             "Adaptivity/Max unknowns=2000", "Adaptivity/Splits=isotropic"});
  EXPECT_EQ(result.status, 3);
  expect_in(result.out, "Max unknowns = 2000\\. The error is largest near \\(0\\.9\\d*, [^)]*\\), "
                        "where a layer is thinner than the cells");
  // The layer holds sqrt(1/2), whatever its width.
  EXPECT_NEAR(summary("run")["/accuracy/error"], 2. * std::sqrt(0.5), 0.3);
}

TEST_F(Promise, AFixedMeshWarnsOfWhatItMisses)
{
  const Result barrier =
      solve({"Boundary left/Value=1", cold, "Mesh/Cells=4",
             "Equation/Diffusivity=abs(x-0.61) < 1e-3 ? 1e-3 : 1", "Adaptivity/Tolerance=1e-4"});
  EXPECT_EQ(barrier.status, 0);
  expect_in(barrier.out,
            "Warning: .*Adaptivity/Tolerance: it has no effect, since Strategy is none");
  expect_in(barrier.out, "Warning: the mesh misses some of the data near \\(0\\.625, ");
  expect_in(last_line(barrier), "^The error is not checked");

  const Result bump =
      solve({cold, "Equation/Name=heat", "Time/Scheme=dg", "Discretization/Method=continuous",
             "Equation/Initial condition=exp(-1e4 * ((x-0.3)^2 + (y-0.3)^2))"});
  expect_in(bump.out, "Warning: at t = 0, the mesh misses some of the initial condition");
  EXPECT_EQ(solve({cold, "Mesh/Cells=4", "Equation/Source=sin(5*x)"}).out.find("Warning"),
            std::string::npos);
}

TEST_F(Promise, ShocksClaimNoError)
{
  const Result result =
      run(shipped("euler/sod.prm") + "--output run --set 'Time/End time=0.02' --set '" + hp +
          "' --set 'Adaptivity/Max level=1'");
  EXPECT_EQ(result.status, 0);
  expect_in(last_line(result), "^No error is claimed, since the solution has shocks");
  EXPECT_EQ(summary("run")["/accuracy/checked"], 0.);
}

TEST_F(Promise, DoesNotDependOnTheRanks)
{
  const std::vector<std::string> steady = {
      hp,
      cold,
      "Adaptivity/Relative tolerance=0.1",
      "Output/Fields=false",
      "Equation/Source=exp(-1e4 * ((x-0.3)^2 + (y-0.6)^2)) * 1e4",
      "Equation/Diffusivity=2 + tanh(50 * (y-0.2))",
      "Boundary top/Type=neumann",
      "Boundary top/Value=abs(x-0.7) < 0.01 ? 30 : 0"};
  std::vector<std::string> unsteady = steady;
  unsteady.insert(unsteady.end(), {"Equation/Name=heat", "Time/Scheme=dg", "Time/End time=0.1",
                                   "Adaptivity/Relative tolerance=0.4"});
  for (const auto &settings : {steady, unsteady})
  {
    ASSERT_EQ(solve(settings, "--output one").status, 0);
    ASSERT_EQ(solve(settings, "--output three", 3).status, 0);
    EXPECT_NEAR(summary("three")["/integrals/u"] / summary("one")["/integrals/u"], 1., 1e-2);
    EXPECT_NEAR(summary("three")["/accuracy/error"] / summary("one")["/accuracy/error"], 1., 0.2);
  }
}

TEST_F(Promise, ARepeatedRunLeavesOnlyItsLastOutput)
{
  const std::vector<std::string> settings = {
      hp,
      cold,
      "Dimension=1",
      "Equation/Name=heat",
      "Time/Scheme=dg",
      "Time/End time=1",
      "Equation/Source=24 * u",
      "Mesh/Cells=3",
      "Mesh/Distortion=0.2",
      "Equation/Initial condition=sin(2*pi*x) + 1e-4 * sin(pi*x)",
      "Adaptivity/Tolerance=1e-2",
      "Output/Interval=0.25"};
  const Result result = solve(settings);
  EXPECT_EQ(result.status, 0);
  expect_in(result.out, "The run starts anew");
  const std::vector<double> times = summary("run").statistics.at("time");
  EXPECT_TRUE(std::is_sorted(times.begin(), times.end()));
  EXPECT_EQ(times.size(), summary("run")["/steps"]);
  EXPECT_TRUE(exists("run/solution/solution-00004.vtu"));
  EXPECT_FALSE(exists("run/solution/solution-00005.vtu"));
}

TEST_F(Promise, AResumedRunKeepsItsCutsOrTheirLack)
{
  const std::vector<std::string> settings = {hp, cold, "Equation/Source=1",
                                             "Equation/Diffusivity=x < 0.3 ? 1 : 50",
                                             "Adaptivity/Max cycles=2"};
  const std::string remark = "The cells were cut where the coefficients jump: x = 0.3\n";
  for (const bool cuts : {true, false})
  {
    const std::string output = cuts ? "--output cut" : "--output whole";
    const auto key = [](const bool value)
    { return std::string(" --set 'Adaptivity/Cut at jumps=") + (value ? "true'" : "false'"); };
    ASSERT_EQ(solve(settings, output + key(cuts), 2).status, 3);
    const Result resumed = solve(settings, output + " --resume" + key(!cuts));
    EXPECT_EQ(resumed.status, 3);
    expect_in(resumed.out, "Resuming from");
    EXPECT_EQ(resumed.out.find(remark) != std::string::npos, cuts);
  }
}

TEST_F(Promise, RoundOffInTheSolverEndsTheRunWithTheErrorReached)
{
  const Result result = solve({hp, "Dimension=1", "Boundary left/Value=0", "Boundary right/Value=1",
                               "Equation/Diffusivity=abs(x - 0.61) < 5e-5 ? 1e-4 : 1",
                               "Adaptivity/Cut at jumps=false"});
  EXPECT_EQ(result.status, 3);
  expect_in(result.out, "The error is largest near \\(0\\.6");
}

TEST_F(Promise, AResumedRunMeetsATighterTolerance)
{
  std::vector<std::string> settings = {hp,
                                       "Dimension=1",
                                       "Equation/Name=heat",
                                       "Time/Scheme=dg",
                                       "Time/End time=1",
                                       "Equation/Exact solution=sin(5*x - 3*t)",
                                       "Equation/Source=manufactured",
                                       "Boundary default/Value=exact",
                                       "Adaptivity/Tolerance=1e-1"};
  ASSERT_EQ(solve(settings).status, 0);
  settings.back() = "Adaptivity/Tolerance=1e-5";
  EXPECT_EQ(solve(settings, "--output run --resume").status, 0);
  EXPECT_LE(summary("run")["/accuracy/true_error"], 1e-5);
  EXPECT_GE(summary("run")["/accuracy/true_error"], 1e-7);
}
} // namespace
