#include "program.h"
#include "support/test_length.h"

namespace
{
TEST_F(Program, TheReportIsSmallAndSelfContained)
{
  const std::string cells = runs_long_cases() ? "160" : "32";
  ASSERT_EQ(
      run("euler/vortex.prm --output o --set Discretization/Degree=1 --set "
          "Mesh/Refinements=0 --set Mesh/Cells=" +
              cells +
              " --set Output/Fields=false --set 'Time/End time=0.1' --set Output/Interval=0.01",
          2)
          .status,
      0);
  const std::string page = text("o/report.html");
  EXPECT_LT(page.size(), 10'000'000U);
  for (const char *part : {R"("label":"t = 0")", R"("label":"t = 0.1")", "default-src 'none'"})
    EXPECT_NE(page.find(part), std::string::npos) << part;
}

TEST_F(Program, ABrowserShowsTheReport)
{
  if (std::system("command -v chromium >/dev/null") != 0)
    GTEST_SKIP() << "Chromium is not installed.";
  const auto shown = [&](const std::string &arguments)
  {
    run(arguments + " --output o");
    const std::string command = "cd '" + folder.path().string() +
                                "' && chromium --headless --disable-gpu "
                                "--disable-background-networking --disable-component-update "
                                "--user-data-dir=browser --dump-dom " +
                                (geteuid() == 0 ? "--no-sandbox" : "") +
                                " o/report.html >page 2>errors";
    EXPECT_EQ(std::system(command.c_str()), 0);
    return text("page").substr(text("page").rfind("</script>"));
  };
  const std::string stopped =
      shown("poisson/l_shape.prm --set 'Adaptivity/Max cycles=3' --set 'Equation/Source=x<y'");
  for (const char *part : {"Max cycles = 3 is reached", "cycle 2, ", "<canvas",
                           "estimate and error", "x&lt;y", "Where the time went"})
    EXPECT_TRUE(contains(stopped, part));
  const std::string study = shown("heat/time_dg_1.prm");
  for (const char *part : {"<th>order</th>", "step size", "degree 4", "Where the time went"})
    EXPECT_TRUE(contains(study, part));
  const std::string named = shown("heat/time_dg_1.prm --set 'Quantity a<b/Type=maximum'");
  for (const char *part : {"<td>a&lt;b</td>", "<th>time mean</th>", "<figcaption>a&lt;b"})
    EXPECT_TRUE(contains(named, part));
  const std::string goal = shown("poisson/l_shape.prm --set 'Quantity a<b/Value=u' --set "
                                 "'Adaptivity/Goal=a<b' --set Adaptivity/Tolerance=1e-4");
  for (const char *part :
       {"<th>error</th>", "a&lt;b, within its error", "class=\"band\"", "<option>adjoint_a&lt;b"})
    EXPECT_TRUE(contains(goal, part));
  const std::string polar =
      shown("euler/cylinder.prm --set Adaptivity/Strategy=none --set Discretization/Degree=1 --set "
            "'Study/Vary=Equation/Angle of attack' --set 'Study/Values=0; 20'");
  for (const char *part : {"polar of wall", "forces wall drag", "href=\"value-2/report.html\"",
                           "Equation/Angle of attack = 20"})
    EXPECT_TRUE(contains(polar, part));
  const std::string texts = shown("poisson/linear_triangles.prm --set Study/Vary=Equation/Source "
                                  "--set 'Study/Values=x<y; -max(x, y)'");
  for (const char *part : {"<td>x&lt;y</td>", "<td>-max(x, y)</td>", "number of the value"})
    EXPECT_TRUE(contains(texts, part));
}
} // namespace
