#include "program.h"

#include <fcntl.h>

#include <array>

namespace
{
/// Richardson's iteration with so short a step would take hours.
const std::string endless =
    "poisson/peak.prm --output o --set Adaptivity/Strategy=none --set Solver/Linear=richardson "
    "--set Solver/Step=1e-9 --set 'Solver/Max iterations=1000000000' ";

class LongSolve : public Program
{
protected:
  void expect_to_resume(const std::string &more, const int ranks) const
  {
    const std::string arguments =
        "poisson/peak.prm --set Adaptivity/Strategy=none " + more + " --output ";
    const Result result = run(arguments + "o --resume", ranks);
    ASSERT_EQ(result.status, 0) << result.errors;
    EXPECT_TRUE(contains(result.out, "Resuming from"));
    ASSERT_EQ(run(arguments + "whole").status, 0);
    EXPECT_NEAR(summary("o")["/errors/u/L2"], summary("whole")["/errors/u/L2"], 1e-9);
  }
};

TEST_F(LongSolve, ShowsItsProgressOnATerminalAndHearsASignal)
{
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  ASSERT_TRUE(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  std::filesystem::create_symlink(ptsname(terminal), folder.path() / "out");
  const pid_t process = start(endless);
  std::string shown;
  const auto has_shown = [&](const std::string &part)
  {
    std::array<char, 4096> buffer = {};
    shown.append(buffer.data(), std::max<ssize_t>(read(terminal, buffer.data(), buffer.size()), 0));
    return shown.find(part) != std::string::npos;
  };
  watch(process, [&] { return has_shown(" s: iteration "); });
  kill(process, SIGTERM);
  watch(process, [&] { return has_shown("--resume"); });
  std::filesystem::remove(folder.path() / "out");
  EXPECT_EQ(wait_for(process).status, 3);
  has_shown("");
  close(terminal);
  EXPECT_TRUE(contains(shown, "\rcycle 0, "));
  EXPECT_TRUE(contains(shown, "Stopped by SIGTERM in cycle 0"));
  expect_to_resume("", 1);
}

TEST_F(LongSolve, AnImplicitStepStopsAtTheWallTimeLimitOnTwoRanks)
{
  const std::string in_time = "--set Time/Scheme=backward-euler --set Time/Step=0.5 ";
  const Result result = run(endless + in_time + "--set 'Checkpoint/Wall time limit=1e-9'", 2);
  EXPECT_EQ(result.status, 3) << result.errors;
  EXPECT_TRUE(contains(result.out, "at t = 0"));
  expect_to_resume(in_time, 2);
}

TEST_F(Program, StartsANonlinearSolveFromTheBoundaryDataOnThreeRanks)
{
  std::ofstream(folder.path() / "case.prm")
      << "subsection Mesh\nset Cells = 16, 2\nend\nsubsection Equation\nset Name = formula\n"
         "set Viscous flux x = u_x/u\nset Viscous flux y = u_y/u\nset Exact solution = 3^x\nend\n"
         "subsection Boundary left, right\nset Value = exact\nend\n"
         "subsection Boundary default\nset Type = neumann\nend\n";
  ASSERT_EQ(run("case.prm --output o", 3).status, 0);
  EXPECT_LT(summary("o")["/errors/u/L2"], 1e-5);
}
} // namespace
