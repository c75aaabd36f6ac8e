#include "program.h"

#include <algorithm>

namespace
{
TEST_F(Program, AnswersInquiries)
{
  EXPECT_TRUE(contains(run("--version").out, "Residua"));
  EXPECT_TRUE(contains(run("--help").out, "--list-plugins"));
  const std::string plugins = run("--list-plugins").out;
  for (const char *name : {"poisson", "nipg", "jump-regularity", "l-shape", "gmsh", "errors"})
    EXPECT_TRUE(contains(plugins, name));
  const std::string described = run("--describe poisson --describe box").out;
  EXPECT_TRUE(contains(described, "Diffusivity"));
  EXPECT_TRUE(contains(described, "box (mesh-generator)"));
  EXPECT_TRUE(contains(run("--print-parameters json").out, "\"Penalty scaling\""));
}

TEST_F(Program, PrintedDefaultsAreAValidCase)
{
  folder.write("defaults.prm", run("--print-parameters").out);
  EXPECT_EQ(run("defaults.prm").status, 0);
  EXPECT_EQ(summary("output/defaults")["/dofs"], 9);
}

TEST_F(Program, JsonGivesItsValuesAndReadsBack)
{
  folder.write("case.json", R"({"Dimension": {"value": "1", "default_value": "1"},
    "Equation": {"Source": {"value": "1", "default_value": "1"}},
    "Discretization": {"Degree": {"value": "4", "default_value": "4"}},
    "Boundary default": {"Type": "dirichlet"}})");
  folder.write("printed.json", run("case.json --print-parameters json").out);
  for (const std::string name : {"case", "printed"})
  {
    const Result result = run(name + ".json");
    ASSERT_EQ(result.status, 0) << result.errors;
    EXPECT_FALSE(contains(result.out, "Warning"));
    EXPECT_EQ(summary("output/" + name)["/dofs"], 5);
    // u = x (1 - x) / 2
    EXPECT_NEAR(summary("output/" + name)["/integrals/u"], 1. / 12, 1e-12);
  }
}

TEST_F(Program, CheckSolvesNothing)
{
  const Result result = run(shipped("poisson/l_shape.prm") + "--check");
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(contains(result.out, "12 cells"));
  EXPECT_TRUE(contains(result.out, "measure 3\n"));
  EXPECT_TRUE(contains(result.out, "least scaled Jacobian 1,"));
  EXPECT_TRUE(contains(result.out, "reentrant      1         2  2\n"));
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "output"));
}

TEST_F(Program, EffectiveParametersRepeatAStoppedRun)
{
  const Result first = run(shipped("poisson/plate_with_hole.prm") +
                           "--set 'Adaptivity/Max cycles=2' --output 'a b'");
  EXPECT_EQ(first.status, 3);
  EXPECT_EQ(first.out, read_file(folder.path() / "a b/log.txt"));
  const Result second = run("'a b/parameters.prm' --quiet");
  EXPECT_EQ(second.status, 3);
  EXPECT_EQ(second.out, "");
  EXPECT_EQ(summary("a b")["/estimate"], summary("output/parameters")["/estimate"]);
}

TEST_F(Program, BadInputGetsOneMessageWithFileLineAndNearestName)
{
  const auto expect_refusal =
      [&](const std::string &section, const std::string &line, const std::string &hint, int ranks)
  {
    folder.write("bad.prm", "subsection Boundary default\nend\nsubsection " + section + "\n" +
                                line + "\nend\n");
    const Result result = run("bad.prm", ranks);
    EXPECT_EQ(result.status, 2) << line;
    EXPECT_TRUE(contains(result.errors, line.empty() ? "bad.prm:3" : "bad.prm:4"));
    EXPECT_TRUE(contains(result.errors, hint));
    EXPECT_EQ(std::count(result.errors.begin(), result.errors.end(), '\n'), 1) << result.errors;
  };
  expect_refusal("Discretization", "set Degre = 3", "'Degree'", 1);
  expect_refusal("Equation", "set Name = poison", "'poisson'", 3);
  expect_refusal("Equation", "set Source = sine(x)", "'sin", 1);
  expect_refusal("Equation", "set Source = manufactured", "Exact solution", 1);
  expect_refusal("Equation", "set Diffusivity = 1; 0", "positive", 1);
  expect_refusal("Mesh", "set File = none.msh", "none.msh", 1);
  expect_refusal("Output", "set Points = 2, 0.5", "outside", 2);
  expect_refusal("Boundary lefft", "", "'left'", 2);
}

TEST_F(Program, EachBoundaryNeedsOneCondition)
{
  folder.write("few.prm", "subsection Boundary left, right, top\nend\n");
  const Result few = run("few.prm");
  EXPECT_EQ(few.status, 2);
  EXPECT_TRUE(contains(few.errors, "few.prm:1: no boundary condition for 'bottom'"));

  const Result twice = run("few.prm --set 'Boundary 0, 2/Type=neumann'");
  EXPECT_EQ(twice.status, 2);
  EXPECT_TRUE(contains(twice.errors, "already has a condition, at few.prm:1"));
}

TEST_F(Program, BadCommandLinesAreRefused)
{
  for (const char *arguments : {"", "missing.prm", "--chekc", "--describe nothing", "a.prm b.prm"})
    EXPECT_EQ(run(arguments).status, 2) << arguments;
}

TEST_F(Program, FailureOnOneRankEndsAll)
{
  std::filesystem::create_directories(folder.path() / "blocked/statistics.csv");
  const Result result = run(shipped("poisson/l_shape.prm") + "--output blocked", 2);
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(contains(result.errors, "statistics.csv"));
}
} // namespace
