#include "checkpoint/case_identity.h"
#include "run_case.h"
#include "simulation/simulation.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <cmath>

namespace
{
using Settings = std::vector<std::string>;

/// The orders in L2 and H1 between two levels.
std::array<double, 2> orders(const int dimension, const int degree, const int level, Settings mesh)
{
  mesh.push_back("Discretization/Degree=" + std::to_string(degree));
  mesh.emplace_back();
  std::vector<Summary> runs;
  for (const int refinements : {level, level + 1})
  {
    mesh.back() = "Mesh/Refinements=" + std::to_string(refinements);
    runs.push_back(run_settings(manufactured(
        dimension, dimension == 2 ? "sin(3*x + 1) * cos(2*y)" : "sin(2*x + 1) * cos(y + z)",
        mesh)));
  }
  return {std::log2(runs[0]["/errors/u/L2"] / runs[1]["/errors/u/L2"]),
          std::log2(runs[0]["/errors/u/H1"] / runs[1]["/errors/u/H1"])};
}

TEST(CurvedMeshes, GiveTheFullOrder)
{
  const auto expect_full =
      [](const int dimension, const int degree, const int level, const std::string &mesh)
  {
    const auto [l2, h1] = orders(dimension, degree, level, {mesh});
    EXPECT_NEAR(l2, degree + 1, 0.25) << mesh;
    EXPECT_NEAR(h1, degree, 0.15) << mesh;
  };
  for (const int degree : {1, 2, 3, 4})
  {
    expect_full(2, degree, 1, "Mesh/File=" PARAMETER_FILES "/poisson/two_materials.msh");
    expect_full(2, degree, 3, "Mesh/Generator=disc");
  }
  for (const int degree : runs_long_cases() ? std::vector{2, 3} : std::vector{2})
    expect_full(3, degree, 1, "Mesh/File=" TEST_FILES "/ball.msh");
}

TEST(CurvedMeshes, HoldALinearSolutionAtTheGeometrysOrder)
{
  EXPECT_LT(run_settings(manufactured(3, "1 + x + 2*y + 3*z",
                                      {"Mesh/File=" TEST_FILES "/ball.msh"}))["/errors/u/H1"],
            1e-9);
}

TEST(Materials, AreToldApartByNameAndId)
{
  const Summary by_name = run_shipped("poisson/two_materials.prm");
  EXPECT_LT(by_name["/errors/u/L2"], 1e-5);
  for (const std::string test : {"material == 2", "material(2)", "1 - material(\"coat\")"})
    EXPECT_EQ(run_shipped("poisson/two_materials.prm",
                          {"Equation/Diffusivity=" + test + " ? 100 : 1"})["/integrals/u"],
              by_name["/integrals/u"]);
  EXPECT_TRUE(contains(
      input_error_of(
          [] { run_shipped("poisson/two_materials.prm", {"Equation/Source=material(cor)"}); }),
      "no material 'cor'. Did you mean 'core'?"));
}

/// Two unit squares side by side, with names for their sides as Gmsh writes them.
const std::string two_squares = R"(*NODE
1, 0, 0, 0
2, 1, 0, 0
3, 2, 0, 0
4, 0, 1, 0
5, 1, 1, 0
6, 2, 1, 0
*ELEMENT, type=CPS4, ELSET=Surface1
1, 1, 2, 5, 4
2, 2, 3, 6, 5
)";

const std::string named_sides = R"(*ELEMENT, type=T3D2, ELSET=Line1
3, 1, 4
*ELEMENT, type=T3D2, ELSET=Line2
4, 3, 6
*ELEMENT, type=T3D2, ELSET=Line3
5, 1, 2
6, 2, 3
*ELEMENT, type=T3D2, ELSET=Line4
7, 4, 5
8, 5, 6
*ELEMENT, type=T3D2, ELSET=Line5
9, 2, 5
*ELSET, ELSET=walls
3, 4, 5, 6, 7, 8
*ELSET, ELSET=hot
3
*ELSET, ELSET=cold
4
*ELSET, ELSET=corner
5
)";

class MeshFile : public testing::Test
{
protected:
  Settings on(const std::string &mesh) const
  {
    return {"Mesh/File=" + folder.write("a.inp", mesh), "Boundary default/Type=neumann"};
  }

  std::string introduction(const std::string &mesh) const
  {
    residua::Timers timers;
    residua::Case input(residua::ParameterFile::from_text(
        "", "case.prm", on(mesh) + Settings{"Boundary default/Type=dirichlet"}));
    return residua::Simulation(input, residua::Communicator(MPI_COMM_SELF), timers).description();
  }

  /// It is 1 for u = 1 - x / 2.
  double integral(const std::string &mesh, const Settings &settings) const
  {
    return run_settings(on(mesh) + settings)["/integrals/u"];
  }

  const ScratchFolder folder;
};

TEST_F(MeshFile, AFaceAnswersToEachOfItsNames)
{
  const Settings cold = {"Boundary cold/Value=0"};
  for (const std::string simplices : {"split", "native"})
    for (const std::string hot : {"hot", "Line1", "2", "hot, Line1"})
      EXPECT_NEAR(
          integral(two_squares + named_sides,
                   cold + Settings{"Boundary " + hot + "/Value=1", "Mesh/Simplices=" + simplices}),
          1, 1e-9);
  const std::string triangles = two_squares.substr(0, two_squares.find("2, 2, 3, 6")) +
                                "*ELEMENT, type=CPS3\n2, 2, 3, 6\n10, 2, 6, 5\n";
  EXPECT_NEAR(integral(triangles + named_sides, cold + Settings{"Boundary Line1/Value=1"}), 1,
              1e-9);
  EXPECT_NEAR(integral(two_squares + named_sides, {"Boundary walls/Value=1 - x/2"}), 1, 1e-9);
  EXPECT_TRUE(contains(introduction(two_squares + named_sides),
                       "boundaries: walls, hot, cold, corner, Line1, Line2, Line3, Line4\n"
                       "Interior or periodic, and without a condition: Line5"));
}

TEST_F(MeshFile, AFaceTakesOneCondition)
{
  const std::string mesh = two_squares + named_sides;
  EXPECT_NEAR(integral(mesh, {"Boundary walls/Value=1 - x/2", "Boundary hot/Value=1 - x/2"}), 1,
              1e-9);
  EXPECT_TRUE(
      contains(input_error_of(
                   [&] {
                     integral(mesh, {"Boundary walls/Value=0", "Boundary hot/Value=1"});
                   }),
               "the boundaries 'hot' and 'walls' share faces, but 'walls' has another condition"));
  EXPECT_TRUE(contains(input_error_of(
                           [&] {
                             run_settings({on(mesh)[0], "Boundary hot, cold, corner/Value=1"});
                           }),
                       "no boundary condition for some faces of 'Line3', 'Line4'. Add 'subsection "
                       "Boundary default'"));
}

TEST_F(MeshFile, CommonFacesGoToTheEarlierGroup)
{
  const std::string mesh =
      two_squares + "*SURFACE, NAME=hot\n1, S4\n*SURFACE, NAME=ends\n1, S4\n2, S2\n";
  EXPECT_NEAR(integral(mesh, {"Boundary ends/Value=0", "Boundary hot/Value=1"}), 1, 1e-9);
}

TEST_F(MeshFile, PeriodicPairsAndForcesTakeAnyName)
{
  const std::string mesh = two_squares + named_sides;
  // u = x (2 - x), and `walls` keeps the two ends.
  EXPECT_NEAR(
      integral(mesh, {"Mesh/Periodic=Line3:Line4", "Boundary walls/Value=0", "Equation/Source=2"}),
      4. / 3, 1e-9);
  EXPECT_TRUE(
      contains(input_error_of([&] { integral(mesh, {"Mesh/Periodic=hot:cold, Line1:Line2"}); }),
               "'Line1' is used twice"));

  // A gas at rest presses on each length of wall alike.
  const Summary run =
      run_settings({on(mesh)[0], "Equation/Name=euler", "Equation/Initial condition=1; 0; 0; 3",
                    "Boundary walls/Type=slip-wall", "Time/Scheme=dg", "Time/End time=0.01",
                    "Output/Forces on=Line3, corner, walls"});
  EXPECT_NEAR(run["/forces/Line3/pressure/1"], -6, 1e-9);
  EXPECT_NEAR(run["/forces/corner/pressure/1"], -3, 1e-9);
  EXPECT_NEAR(run["/forces/walls/pressure/1"], 0, 1e-9);
}

TEST_F(MeshFile, NodeSetsWinOverUntagged)
{
  const std::string mesh = two_squares + "*NSET, NSET=hot\n1, 4\n*NSET, NSET=cold\n3, 6\n";
  EXPECT_NEAR(integral(mesh, {"Boundary hot/Value=1", "Boundary cold/Value=0",
                              "Boundary untagged/Type=neumann"}),
              1, 1e-9);
  EXPECT_NEAR(integral(mesh, {"Boundary untagged/Value=1 - x/2"}), 1, 1e-9);
}

TEST_F(MeshFile, TheIntroductionTellsOfPiecesAndOfWhatWasSkipped)
{
  const auto with_square_from = [](const std::string &x)
  {
    return two_squares + "*NODE\n7, " + x + ", 0\n8, 3, 0\n9, 3, 1\n10, " + x +
           ", 1\n*ELEMENT, type=CPS4\n3, 7, 8, 9, 10\n*STEP\n";
  };
  const std::string text = introduction(with_square_from("2"));
  EXPECT_TRUE(contains(text, "\nSkipped in the mesh file: keywords ('*STEP')\n"));
  EXPECT_TRUE(contains(text, "\nWarning: the mesh is in 2 pieces"));
  EXPECT_TRUE(
      contains(text, "2 faces of 'untagged' coincide, as those of cells 2 and 3 near (2, 0.5)"));
  EXPECT_TRUE(contains(input_error_of([&] { introduction(with_square_from("1.9")); }),
                       "a.inp: cells 2 and 3 overlap"));
}

TEST_F(MeshFile, AFurtherNameLeavesACheckpointValid)
{
  const auto identify = [&](const std::string &mesh, residua::Ledger &ledger)
  {
    const residua::Case input(residua::ParameterFile::from_text("", "case.prm", on(mesh)));
    keep_identity(
        ledger, input.file,
        *input.mesh.load(residua::Communicator(MPI_COMM_SELF), residua::Simplices::split).coarse);
  };
  const std::string floor = two_squares + "*SURFACE, NAME=floor\n1, S1\n2, S1\n";
  residua::Ledger stored;
  identify(floor, stored);
  const auto objection = [&](const std::string &more)
  {
    residua::Ledger ledger = residua::Ledger::parse(stored.text());
    return input_error_of([&] { identify(floor + more, ledger); });
  };
  EXPECT_EQ(objection("*SURFACE, NAME=corner\n1, S1\n*NSET, NSET=hot\n1, 4\n"), "");
  EXPECT_TRUE(contains(objection("*SURFACE, NAME=hot\n1, S4\n"), "is not the mesh"));
}

double measure(const int dimension, Settings mesh)
{
  mesh.insert(mesh.end(), {"Dimension=" + std::to_string(dimension),
                           "Boundary default/Type=dirichlet", "Discretization/Degree=1"});
  return run_settings(mesh)["/measure"];
}

TEST(Generators, HaveTheExactMeasure)
{
  EXPECT_NEAR(measure(2, {"Mesh/Generator=disc", "Mesh/Radius=2"}), 4 * M_PI, 1e-12);
  EXPECT_NEAR(measure(3, {"Mesh/Generator=disc", "Mesh/Depth=3", "Mesh/Cells in depth=2"}),
              3 * M_PI, 1e-12);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=annulus", "Mesh/Refinements=1"}), 0.75 * M_PI, 1e-12);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=cylinder", "Mesh/Far field=10"}), 99.75 * M_PI, 1e-10);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=bump"}), 2.4 - 0.0125 * std::sqrt(M_PI), 1e-13);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=forward-step"}), 2.52, 1e-13);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=deal-ii", "Mesh/Function=hyper_shell",
                          "Mesh/Arguments=0, 0 : 1 : 2 : 8 : true"}),
              3 * M_PI, 1e-9);
}

/// By the divergence theorem, the flux -x nx through the wall is the section's area. A pure
/// Neumann problem with that flux alone is refused, and the message gives the integral.
TEST(Generators, NacaSectionHasItsArea)
{
  const auto mismatch = [](const std::string &digits)
  {
    const std::string message = input_error_of(
        [&]
        {
          run_settings({"Mesh/Generator=naca", "Mesh/Digits=" + digits,
                        "Boundary default/Type=neumann", "Boundary wall/Type=neumann",
                        "Boundary wall/Value=-x * nx"});
        });
    return std::stod(message.substr(message.find("mismatch is ") + 12));
  };
  const double area = 10 * (0.2969 / 1.5 - 0.1260 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5);
  EXPECT_NEAR(mismatch("0012"), 0.12 * area, 1e-7);
  // Thickness is laid off at right angles to the mean line, which is a little longer than the
  // chord.
  for (const auto &[digits, thickness] :
       {std::pair("2412", 0.12), std::pair("6409", 0.09), std::pair("4424", 0.24)})
    EXPECT_NEAR(mismatch(digits) / (thickness * area), 1.005, 0.005) << digits;
}

TEST(Generators, BoxIsGradedAndCutIntoSimplices)
{
  for (const int dimension : {2, 3})
    for (const std::string diagonal : {"rising", "falling"})
    {
      const Summary run =
          run_settings({"Dimension=" + std::to_string(dimension), "Mesh/Cells=2", "Mesh/Grading=3",
                        "Mesh/Cell shape=simplex", "Mesh/Diagonal=" + diagonal,
                        "Equation/Exact solution=x + 2*y",
                        std::string("Boundary left, right, bottom, top") +
                            (dimension == 3 ? ", back, front" : "") + "/Value=exact"});
      EXPECT_EQ(run["/cells"], dimension == 2 ? 4 * 2 * 3 : 8 * 6 * 4);
      EXPECT_LT(run["/errors/u/H1"], 1e-9);
    }
  // Cells of 1/7, 2/7 and 4/7 hold this function.
  EXPECT_LT(run_settings({"Dimension=1", "Mesh/Cells=3", "Mesh/Grading=4",
                          "Equation/Diffusivity=x < 3/7 ? 1 : 2",
                          "Equation/Exact solution=min(2*x, x + 3/7)",
                          "Boundary default/Value=exact"})["/errors/u/H1"],
            1e-10);
}
} // namespace
