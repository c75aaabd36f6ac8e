#include "base/shared_failure.h"
#include "sequence.h"

#include <fmt/format.h>

#include <cmath>

namespace
{
using residua::ExitStatus;
using Texts = std::vector<std::string>;

/// The integral of u is a twelfth of the source over the diffusivity.
const Settings rod = {"Dimension=1", "Equation/Source=1", "Boundary default/Value=0"};

Settings varying(const std::string &subject, const std::string &values)
{
  return {"Study/Vary=" + subject, "Study/Values=" + values};
}

class Sweeps : public Sequence
{
protected:
  std::vector<double> column(const std::string &name) const
  {
    return Summary(path("sweep")).tables.at("sweep").at(name);
  }

  Texts statuses() const { return read_columns(path("sweep/sweep.csv")).at("status"); }

  void expect_integrals(const std::vector<double> &expected, const double tolerance = 1e-10) const
  {
    const std::vector<double> found = column("integrals_u");
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      EXPECT_NEAR(found[i], expected[i], tolerance) << i;
  }
};

TEST_F(Sweeps, GiveARowAndAFolderToEachValueOfAKey)
{
  run("sweep", rod + varying("Equation/Source", "-1; 1/2; 5;"));
  expect_integrals({-1. / 12, 0.5 / 12, 5. / 12});
  EXPECT_EQ(column("Equation/Source"), (std::vector{-1., 0.5, 5.}));
  const auto header = [&](const std::string &file)
  { return read_file(path(file)).substr(0, read_file(path(file)).find('\n')); };
  EXPECT_EQ(header("sweep/sweep.csv"),
            "Equation/Source," + header("sweep/value-1/statistics.csv") + ",status");

  serve("again", {}, read_file(path("sweep/value-2/parameters.prm")));
  EXPECT_NEAR(Summary(path("again"))["/integrals/u"], 0.5 / 12, 1e-12);
  serve("sweep", {}, read_file(path("sweep/parameters.prm")));
  expect_integrals({-1. / 12, 0.5 / 12, 5. / 12});
  EXPECT_TRUE(std::filesystem::exists(path("sweep.1/value-3/summary.json")));
}

TEST_F(Sweeps, VaryADefinitionTheMeshOrAWholeStudy)
{
  run("sweep", rod + varying("time", "1; 2") +
                   Settings{"Definitions=time = 7; k = 2 * time", "Equation/Diffusivity=k"});
  expect_integrals({1. / 24, 1. / 48});
  EXPECT_EQ(column("Definitions/time"), (std::vector{1., 2.}));

  run("sweep", rod + varying("Mesh/Upper corner", "1; 2; 0.5"));
  expect_integrals({1. / 12, 8. / 12, 1. / 96});

  run("sweep",
      rod + varying("Mesh/Cells", "1; 3") + Settings{"Study/Refine=space", "Study/Levels=2"});
  EXPECT_EQ(Summary(path("sweep/value-2")).convergence.at("cells"), (std::vector{3., 6.}));
}

TEST_F(Sweeps, KeepValuesThatAreNoNumbersAsText)
{
  run("sweep", Settings{"Dimension=1", "Equation/Name=formula", "Equation/Components=u, v",
                        "Boundary default/Type=outflow"} +
                   varying("Equation/Source", "(-u + 1; -v); (max(2, 3) - u; -v)"));
  EXPECT_NEAR(Summary(path("sweep/value-2"))["/integrals/u"], 3, 1e-10);
  for (const char *start : {"\n'-u + 1; -v,", "\n\"max(2, 3) - u; -v\","})
    EXPECT_TRUE(contains(read_file(path("sweep/sweep.csv")), start));
}

/// u^3 - 3 u = load has three roots where the load lies between -2 and 2.
const Settings folded = {"Dimension=1",
                         "Definitions=load = 0",
                         "Equation/Name=formula",
                         "Equation/Viscous flux x=u_x",
                         "Equation/Source=load + 3*u - u^3",
                         "Boundary default/Type=neumann"};

TEST_F(Sweeps, FollowABranchOfSteadySolutions)
{
  run("sweep",
      folded + varying("load", "18; 2; 0") + Settings{"Equation/Initial condition=4 * (load > 9)"});
  expect_integrals({3, 2, std::sqrt(3.)}, 1e-8);
  run("sweep",
      folded + varying("load", "18; 0") +
          Settings{"Solver/Warm start=false", "Equation/Initial condition=4 * (load > 9)"});
  EXPECT_NEAR(column("integrals_u").at(1), 0, 1e-8);
}

TEST_F(Sweeps, StartAnewWhereTheLastSolutionFails)
{
  run("sweep", Settings{"Dimension=1", "Definitions=a = 0", "Equation/Name=formula",
                        "Equation/Source=1 - sqrt(u - a)", "Equation/Initial condition=a + 1.5",
                        "Boundary default/Type=outflow"} +
                   varying("a", "0; 50"));
  expect_integrals({1, 51}, 1e-7);
  EXPECT_TRUE(contains(log("sweep"), "a = 50: the solve from the last solution has failed"));
}

TEST_F(Sweeps, StartEachUnsteadyValueFromTheInitialCondition)
{
  run("sweep", Settings{"Dimension=1", "Equation/Name=heat", "Equation/Initial condition=1",
                        "Boundary default/Type=neumann", "Time/Scheme=backward-euler",
                        "Time/End time=1", "Time/Step=0.5"} +
                   varying("Equation/Source", "1; 2"));
  expect_integrals({2, 3});
}

TEST_F(Sweeps, InheritAMeshThatDoesNotGrowWithoutBound)
{
  const Settings peak =
      manufactured(1, "exp(-1e4 * (x - c)^2)",
                   {"Definitions=c = 0.9", "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-4"});
  std::string values;
  for (int i = 10; i <= 90; i += 2)
    values += std::to_string(i) + "/100;";
  run("sweep", peak + varying("c", values + "0.9"));
  const Summary alone = run("alone", peak);
  EXPECT_LT(column("dofs").back(), 2 * alone["/dofs"]);
  EXPECT_LT(column("cycle").back(), alone["/cycles"] / 2);
  for (const double error : column("errors_u_H1"))
    EXPECT_LT(error, 1e-4);
}

TEST_F(Sweeps, GoOnAfterAValueThatFailsOrStopsShort)
{
  // Bratu's problem has no solution above 3.51.
  const Settings bratu = {"Dimension=1",
                          "Definitions=a = 0",
                          "Equation/Name=formula",
                          "Equation/Viscous flux x=u_x",
                          "Equation/Source=a * exp(u)",
                          "Boundary default/Value=0",
                          "Mesh/Cells=4"};
  EXPECT_TRUE(contains(
      message_of<residua::SharedFailure>([&] { serve("sweep", bratu + varying("a", "1; 10; 0")); }),
      "the run has failed for a = 10."));
  EXPECT_EQ(statuses(), (Texts{"done", "failed", "done"}));
  EXPECT_EQ(Summary(path("sweep")).status, "failed");

  EXPECT_EQ(serve("sweep", manufactured(1, "sin(9*x)", {"Adaptivity/Strategy=hp"}) +
                               varying("Adaptivity/Max cycles", "1; 50")),
            ExitStatus::stopped);
  EXPECT_EQ(statuses(), (Texts{"stopped", "done"}));
}

TEST_F(Sweeps, GetOnUnderAnyWallTimeLimit)
{
  const Settings limited =
      rod + varying("Equation/Source", "1; 2; 5") + Settings{"Checkpoint/Wall time limit=1e-9"};
  EXPECT_EQ(serve("sweep", limited), ExitStatus::stopped);
  expect_integrals({1. / 12});
  EXPECT_EQ(serve("sweep", limited, "", true), ExitStatus::stopped);
  EXPECT_EQ(serve("sweep", limited, "", true), ExitStatus::done);
  expect_integrals({1. / 12, 2. / 12, 5. / 12});

  const std::string table = read_file(path("sweep/sweep.csv"));
  EXPECT_TRUE(contains(
      input_error_of([&] { serve("sweep", limited + Settings{"Study/Values=1; 3"}, "", true); }),
      "Equation/Source is '3', but the checkpoint was made with '2'"));
  EXPECT_EQ(read_file(path("sweep/sweep.csv")), table);
}

TEST_F(Sweeps, CheckAllValuesBeforeTheFirstIsSolved)
{
  for (const auto &[subject, values, message] : std::vector<std::array<std::string, 3>>{
           {"Mesh/Cells", "1; 0", "case.prm:4: Study/Values: with the value '0': Mesh/Cells: "},
           {"load", "1; 2 +", "case.prm:4: Study/Values: with the value '2 +': Definitions: "},
           {"Equation/Diffusivity", "1; x - 0.5", "with the value 'x - 0.5': "},
           {"Equation/Source", "1;; 2", "case.prm:4: Study/Values: value 2 is empty."},
           {"Equation/Source", "1, 2", "Values are separated by ';'."},
           {"Equation/Source", "", "case.prm:3: Study/Vary: give its values"},
           {"", "1", "case.prm:4: Study/Values: say what takes these values"},
           {"lod", "1",
            "case.prm:3: Study/Vary: there is no definition 'lod'. Did you mean 'load'?"},
           {"Equation/Sorce", "1", "case.prm:3: Study/Vary: unknown key 'Sorce'"},
           {"Source", "1", "It belongs in section 'Equation'."},
           {"Equation/", "1", "is not one key"},
           {"Dimension", "1; 2", "all values must share Dimension."}})
    EXPECT_TRUE(contains(
        refusal(
            rod,
            fmt::format(
                "set Definitions = load = 1\nsubsection Study\nset Vary = {}\nset Values = {}\nend",
                subject, values)),
        message));
  EXPECT_EQ(refusal(rod + varying("Equation/Source", "1") + Settings{"Mesh/Cells=0"}),
            refusal(rod + Settings{"Mesh/Cells=0"}));
  EXPECT_FALSE(std::filesystem::exists(path("refused")));
}
} // namespace
