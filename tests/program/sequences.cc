#include "program.h"

#include <cmath>

namespace
{
class Sequences : public Program
{
};

const std::string peak =
    "poisson/peak.prm --set Adaptivity/Tolerance=1e-2 --set Output/Fields=false ";

TEST_F(Sequences, AStatePassesBetweenAnyNumbersOfRanks)
{
  // Between insulated walls the heat stays.
  folder.write("cases/second.prm", R"(
    subsection Equation
      set Name = heat
      set Start from = ../first
    end
    subsection Boundary default
      set Type = neumann
    end
    subsection Mesh
      set Cells = 4
    end
    subsection Time
      set Scheme = backward-euler
      set End time = 1e-5
      set Step = 1e-5
    end)");
  ASSERT_EQ(run(peak + "--output first", 2).status, 0);
  for (const std::string strategy : {"none", "hp"})
  {
    const Result result = run("cases/second.prm --output second --set Solver/Tolerance=1e-12 --set "
                              "Adaptivity/Tolerance=0.1 --set Adaptivity/Strategy=" +
                                  strategy,
                              3);
    ASSERT_EQ(result.status, 0) << result.errors;
    EXPECT_NEAR(summary("second")["/integrals/u"], summary("first")["/integrals/u"], 1e-12);
  }
}

TEST_F(Sequences, ASweepIsResumedOnOtherRanks)
{
  const std::string sweep =
      peak + "--output o --set Study/Vary=a --set 'Study/Values=400; 800; 1600' ";
  const Result stopped = run(sweep + "--set 'Checkpoint/Wall time limit=1e-9'", 2);
  EXPECT_EQ(stopped.status, 3);
  EXPECT_TRUE(contains(stopped.out, ", with a = 400. Go on with --resume."));
  ASSERT_EQ(run(sweep + "--resume", 3).status, 0);
  const auto table = summary("o").tables.at("sweep");
  ASSERT_EQ(table.at("a"), (std::vector{400., 800., 1600.}));
  for (std::size_t i = 0; i < 3; ++i)
    EXPECT_NEAR(table.at("integrals_u")[i], M_PI / table.at("a")[i], 1e-5);
}

TEST_F(Sequences, ARunOfTheFirstReleaseServesAsAStart)
{
  std::filesystem::copy(TEST_FILES "/format_1", folder.path(),
                        std::filesystem::copy_options::recursive);
  std::filesystem::copy(folder.path() / "case.prm", folder.path() / "stored/parameters.prm");
  const Result result = run("case.prm --output o --set 'Equation/Start from=stored' --set "
                            "'Time/End time=1e-9' --set Time/Step=1e-9");
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_TRUE(contains(result.out, "It starts from the state at t = 0.01 in"));
  EXPECT_NEAR(summary("o")["/points/u/0"], 0.01 / 0.05, 2e-3);
}
} // namespace
