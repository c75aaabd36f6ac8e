#include "run_case.h"
#include "support/input_error.h"

#include <cmath>

namespace
{
using Settings = std::vector<std::string>;

Settings joined(Settings first, const Settings &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

const Settings unit_load = {"Equation/Source=1", "Boundary default/Type=dirichlet"};

double iterations(const int dimension, const int cells, const int degree, const Settings &more)
{
  return run_settings(
      joined(joined(unit_load, more),
             {"Dimension=" + std::to_string(dimension), "Mesh/Cells=" + std::to_string(cells),
              "Discretization/Degree=" + std::to_string(degree), "Solver/Linear=multigrid",
              "Solver/Tolerance=1e-10"}))["/linear_iterations"];
}

TEST(Multigrid, IterationsAreFewAndFlat)
{
  for (const std::string variant : {"Mesh/Distortion=0", "Mesh/Distortion=0.25",
                                    "Equation/Diffusivity=sin(4*pi*x) * sin(4*pi*y) > 0 ? 1e6 : 1"})
    for (const int degree : runs_long_cases() ? std::vector{1, 2, 3, 5, 8} : std::vector{1, 2, 5})
    {
      const double fine = iterations(2, 72, degree, {variant});
      EXPECT_LE(fine, 30) << variant << ", degree " << degree;
      EXPECT_LE(fine, iterations(2, 40, degree, {variant}) + 5) << variant << ", degree " << degree;
      EXPECT_LE(iterations(3, 4, degree, {variant}), 30) << variant << ", degree " << degree;
    }
}

TEST(Multigrid, SolvesTheLastLShapeMeshQuickly)
{
  const Summary run =
      run_shipped("poisson/l_shape.prm", {"Solver/Tolerance=1e-10", "Solver/Warm start=false"});
  EXPECT_GT(run["/linear_iterations"], 1);
  EXPECT_LE(run["/linear_iterations"], 30);
}

TEST(Multigrid, SolvesALargePureNeumannProblem)
{
  const Summary run = run_settings(
      manufactured(2, "cos(pi*x) * cos(2*pi*y)",
                   {"Mesh/Cells=64", "Discretization/Degree=3", "Boundary default/Type=neumann"}));
  EXPECT_LE(run["/linear_iterations"], 30);
  EXPECT_LT(run["/errors/u/L2"], 2e-8);
}

/// A good conductor of radius 0.3 in a square of side 1: no cell follows its rim.
TEST(ContrastPenalty, KeepsACutCellStable)
{
  const auto mean = [](const std::string &contrast)
  {
    return run_settings(joined(unit_load, {"Mesh/Cells=15", "Discretization/Degree=3",
                                           "Equation/Diffusivity=(x-0.5)^2 + (y-0.5)^2 < 0.09 ? " +
                                               contrast + " : 1"}))["/integrals/u"];
  };
  // A better conductor lowers the energy, which is the integral of u.
  EXPECT_LT(mean("1000"), mean("10"));
  EXPECT_GT(mean("1000"), 0.85 * mean("10"));
}

TEST(AlgebraicStop, SavesIterationsAndKeepsTheResult)
{
  const Summary early = run_shipped("poisson/front.prm");
  const Summary exact = run_shipped("poisson/front.prm", {"Solver/Tolerance=1e-13"});
  EXPECT_EQ(early.statistics.at("dofs"), exact.statistics.at("dofs"));
  EXPECT_NEAR(early["/errors/u/H1"] / exact["/errors/u/H1"], 1., 1e-4);
  EXPECT_NEAR(early["/errors/u/L2"] / exact["/errors/u/L2"], 1., 1e-2);
}

std::string failure_of(const Settings &settings)
{
  return message_of<residua::ComputationError>([&] { run_settings(joined(unit_load, settings)); });
}

TEST(Failure, TooSmallAPenaltyIsNamed)
{
  for (const std::string solver : {"auto", "direct", "block-ilu", "jacobi"})
    for (const Settings &mesh : {Settings{"Dimension=1", "Mesh/Cells=5"}, Settings{"Mesh/Cells=2"},
                                 Settings{"Mesh/Cells=24"}})
      EXPECT_TRUE(contains(
          failure_of(joined(mesh, {"Discretization/Penalty=0.05", "Solver/Linear=" + solver})),
          "too small a penalty"));
  EXPECT_EQ(failure_of({"Mesh/Cells=2", "Discretization/Penalty=0.9"}), "");
  EXPECT_EQ(
      failure_of({"Mesh/Cells=24", "Discretization/Penalty=0.05", "Discretization/Method=nipg"}),
      "");
}

TEST(Failure, SaysWhatToTry)
{
  EXPECT_TRUE(contains(failure_of({"Mesh/Cells=24", "Solver/Max iterations=2"}), "Max iterations"));
  EXPECT_TRUE(contains(failure_of({"Solver/Linear=richardson", "Solver/Step=10"}), "Solver/Step"));
}

/// For a smooth function the form is the Laplacian's, whose least eigenvalue is 2 pi^2, and at
/// degree 1 the mass matrix is h^2 / 4 times the identity.
TEST(Spectrum, GrowsAsTheTheorySays)
{
  std::vector<double> conditions;
  for (const int cells : {16, 32})
  {
    const Summary run =
        run_settings(joined(unit_load, {"Mesh/Cells=" + std::to_string(cells),
                                        "Discretization/Degree=1", "Solver/Report spectrum=true"}));
    EXPECT_NEAR(run["/spectrum/mass/least"] * cells * cells, 0.25, 1e-13);
    EXPECT_NEAR(run["/spectrum/mass/condition"], 1., 1e-13);
    EXPECT_NEAR(run["/spectrum/stiffness/least"] / run["/spectrum/mass/least"], 2 * M_PI * M_PI,
                0.1);
    conditions.push_back(run["/spectrum/stiffness/condition"]);
  }
  EXPECT_NEAR(conditions[1] / conditions[0], 4., 0.05);
}
} // namespace
