#include "program.h"
#include "support/vtk_output.h"

namespace
{
const std::string peak = "poisson/peak.prm --set Adaptivity/Tolerance=0.1 --output o ";

TEST_F(Program, EarlierResultsAreMovedAside)
{
  ASSERT_EQ(run(peak).status, 0);
  const std::string first = text("o/summary.json");
  EXPECT_TRUE(contains(run(peak).out, "are now in o.1"));
  EXPECT_EQ(text("o.1/summary.json"), first);
  EXPECT_TRUE(exists("o.1/checkpoint"));

  folder.write("o/notes.txt", "mine");
  EXPECT_TRUE(contains(run(peak).out, "are now in o/previous-1"));
  EXPECT_EQ(text("o/notes.txt"), "mine");
  EXPECT_TRUE(exists("o/previous-1/solution.pvd"));
}

TEST_F(Program, ASecondRunInOneFolderIsRefused)
{
  const pid_t first = start("euler/forward_step.prm --output o --quiet");
  watch(first, [&] { return exists("o/statistics.csv"); });
  const Result second = run(peak);
  kill(first, SIGTERM);
  EXPECT_EQ(second.status, 2);
  EXPECT_TRUE(contains(second.errors, "another run is writing to 'o'"));
  EXPECT_EQ(wait_for(first).status, 3);
  EXPECT_EQ(summary("o").status, "stopped");
}

TEST_F(Program, AFullDiskLeavesEarlierOutputValid)
{
  // A limit on the size of files fails a write as a full disk does.
  const std::string arguments =
      "poisson/front.prm --output o --set Checkpoint/Interval=0 --set Adaptivity/Tolerance=1e-4 ";
  const Result result = wait_for(start(arguments, 1, "ulimit -f 120 && export PMIX_MCA_gds=hash"));
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(contains(result.errors, "cannot write 'o/"));
  EXPECT_EQ(summary("o").status, "failed");
#ifdef RESIDUA_WITH_VTK
  for (const SeriesEntry &entry : read_series(folder.path() / "o/solution.pvd"))
    EXPECT_GT(VtkOutput(entry.file).cell_count(), 0);
#endif
  EXPECT_TRUE(contains(run(arguments + "--resume").out, "Resuming from"));
  EXPECT_LT(summary("o")["/estimate"], 1e-4);

  const Result nowhere = run("poisson/front.prm --output out/below", 2);
  EXPECT_EQ(nowhere.status, 1);
  EXPECT_TRUE(contains(nowhere.errors, "cannot write 'out/below'"));
}

TEST_F(Program, NamesStayText)
{
  folder.write("a \"<b>\".su2",
               "NDIME=2\nNELEM=1\n9 0 1 2 3\nNPOIN=4\n0 0\n1 0\n1 1\n0 1\nNMARK=1\n"
               "MARKER_TAG= =a\"</script>&\nMARKER_ELEMS=1\n3 0 1\n");
  folder.write("case.prm", "subsection Mesh\nset File = a \"<b>\".su2\nend\n"
                           "subsection Equation\nset Name = euler\nset Mach number = 0.5\nend\n"
                           "subsection Boundary default\nset Type = far-field\nend\n"
                           "subsection Output\nset Forces on = =a\"</script>&\nend\n");
  const Result result = run("case.prm --output o");
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_NO_THROW(summary("o")["/forces/=a\"<~1script>&/drag"]);
  EXPECT_TRUE(contains(text("o/statistics.csv"), ",\"forces_=a\"\"</script>&_drag\","));
  EXPECT_TRUE(exists("o/wall-_a___script__.csv"));
  EXPECT_FALSE(contains(text("o/report.html"), "</script>&"));
  EXPECT_EQ(run("o/parameters.prm --check").status, 0);
}
} // namespace
