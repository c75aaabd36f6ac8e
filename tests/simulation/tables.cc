#include "run_case.h"

#include "checkpoint/case_identity.h"
#include "simulation/method.h"
#include "simulation/simulation.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <fmt/format.h>

#include <cmath>

namespace
{
const Settings insulated = {"Dimension=1", "Equation/Name=heat", "Boundary default/Type=neumann",
                            "Time/Scheme=dg", "Time/End time=1"};

/// With the table f.
Summary run_with(const std::string &table, const Settings &settings)
{
  const ScratchFolder folder;
  return run_settings(settings + Settings{"Tables=f : " + folder.write("f.csv", table)});
}

std::string log_with(const std::string &table, const Settings &settings)
{
  const ScratchFolder scratch;
  const residua::Communicator ranks(MPI_COMM_SELF);
  residua::Timers timers;
  residua::Case input(residua::ParameterFile::from_text(
      "set Tables = f : " + scratch.write("f.csv", table), "case.prm", settings));
  residua::OutputFolder folder(scratch.path(), ranks, true);
  residua::Simulation simulation(input, ranks, timers);
  simulation.run(folder);
  return simulation.description() + read_file(scratch.path() / "log.txt");
}

TEST(Tables, StepsLandOnKinksAndJumpsInTime)
{
  const std::string pulse = "0,0\n0.3137,0\n0.3138,5000\n0.314,0\n0.77,0\n0.77,2\n1,2";
  const double area = 0.5 * 5000. * 0.0003 + 2. * 0.23;
  for (const Settings &scheme :
       {Settings(), {"Time/Step=0.25"}, {"Time/Scheme=runge-kutta", "Equation/Diffusivity=1e-3"}})
    EXPECT_NEAR(
        run_with(pulse, insulated + scheme + Settings{"Equation/Source=f(t)"})["/integrals/u"],
        area, 1e-7);

  const Summary grid = run_with(",0,0.123,0.124,0.9\n0,0,0,4,0\n1,0,0,2,0",
                                insulated + Settings{"Equation/Source=f(x, t)", "Time/Step=0.25"});
  EXPECT_NEAR(grid["/integrals/u"], 0.5 * 3. * (0.9 - 0.123), 1e-7);
  const std::vector<double> &times = grid.statistics.at("time");
  for (const double kink : {0.123, 0.124, 0.9})
    EXPECT_NEAR(*std::lower_bound(times.begin(), times.end(), kink - 1e-9), kink, 1e-14);
}

TEST(Tables, ALongSmoothTableTakesFewSteps)
{
  std::string table;
  for (int i = 0; i <= 100'000; ++i)
    table += fmt::format("{:g},{:.6f}\n", 1e-5 * i, std::sin(5e-5 * i));
  const Summary run =
      run_with(table, insulated + Settings{"Equation/Source=f(t)", "Time/Step=0.05"});
  EXPECT_NEAR(run["/integrals/u"], (1. - std::cos(5.)) / 5., 1e-5);
  EXPECT_LT(run["/steps"], 40.);
}

TEST(Tables, ANarrowPeakInSpaceIsFound)
{
  EXPECT_NEAR(run_with("0.4137,0\n0.41371,1e5\n0.41372,0",
                       insulated + Settings{"Equation/Source=f(x)"})["/integrals/u"],
              1., 1e-6);
}

/// The integral of k over u is linear in x: u up to u = 1, and 1 + (u - 1) + (u - 1)^2 beyond.
TEST(Tables, AConductivityFollowsKirchhoffsTransform)
{
  const Summary run =
      run_with("0,1\n1,1\n2,3", {"Dimension=1", "Equation/Name=formula",
                                 "Equation/Viscous flux x=f(u)*u_x", "Boundary default/Value=2*x",
                                 "Equation/Exact solution=x < 1/3 ? 3*x : 0.5 + sqrt(3*x - 0.75)",
                                 "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-6"});
  EXPECT_LT(run["/errors/u/L2"], 1e-6);
}

TEST(Tables, ASolutionIsManufacturedFromAGrid)
{
  EXPECT_LT(run_with(",0,1\n0,1,2\n1,3,7",
                     manufactured(2, "f(x^2, y)", {"Discretization/Degree=2"}))["/errors/u/H1"],
            1e-7);
}

TEST(Tables, OnlyResultsBeyondTheRangeBringAWarning)
{
  const std::string table = "0,1\n0.5,2";
  EXPECT_TRUE(contains(log_with(table, insulated + Settings{"Boundary default/Value=f(t)"}),
                       "asks the table 'f' for 1, but it goes from 0 to 0.5."));
  for (const std::string key :
       {"Boundary default/Value=f(t) - u", "Equation/Point sources=0.5 : f(t)"})
    EXPECT_TRUE(contains(log_with(table, insulated + Settings{key}), "asks the table 'f' for 1,"));
  const Settings rod = {"Dimension=1", "Equation/Name=formula", "Equation/Viscous flux x=f(u)*u_x",
                        "Equation/Initial condition=9"};
  EXPECT_TRUE(contains(log_with(table, rod + Settings{"Boundary default/Value=3"}),
                       "Equation/Viscous flux x asks the table 'f' for 3,"));
  EXPECT_FALSE(contains(log_with(table, rod + Settings{"Boundary default/Value=x/2"}), "Warning"));
  EXPECT_FALSE(contains(log_with(table, insulated + Settings{"Equation/Source=t < 0.5 ? f(t) : 0"}),
                        "Warning"));
}

TEST(Tables, ACheckpointKnowsThemByTheirNumbers)
{
  const ScratchFolder scratch;
  const auto keep = [&](residua::Ledger &ledger, const std::string &name, const std::string &table)
  {
    const residua::Case input(
        residua::ParameterFile::from_text("set Tables = f : " + scratch.write(name, table)));
    const residua::Communicator ranks(MPI_COMM_SELF);
    keep_identity(ledger, input.file,
                  *input.mesh.load(ranks, input.method->default_cells()).coarse);
  };
  residua::Ledger written;
  keep(written, "f.csv", "0,0.5\n1,2");
  residua::Ledger read = residua::Ledger::parse(written.text());
  EXPECT_EQ(input_error_of([&] { keep(read, "moved.csv", "t;f\n0;0,5\n1;2"); }), "");
  EXPECT_TRUE(contains(input_error_of([&] { keep(read, "f.csv", "0,0.5\n1,3"); }),
                       "the table 'f' has other numbers"));
}
} // namespace
