#include "sequence.h"

#include <cmath>

namespace
{
namespace fs = std::filesystem;

class StartFrom : public Sequence
{
protected:
  /// A run whose one step changes nothing, so that it ends with the state that it starts with.
  static Settings still(const int dimension, const std::string &components = "u")
  {
    return {"Dimension=" + std::to_string(dimension),
            "Equation/Name=formula",
            "Equation/Components=" + components,
            "Boundary default/Type=outflow",
            "Time/Scheme=forward-euler",
            "Time/End time=1",
            "Time/Step=1"};
  }

  static Settings holding(const std::string &formula)
  {
    return {"Equation/Initial condition=" + formula};
  }

  static Settings from(const std::string &name) { return {"Equation/Start from=" + name}; }

  static Settings expecting(const std::string &formula)
  {
    return {"Equation/Exact solution=" + formula};
  }

  std::map<fs::path, std::pair<std::string, fs::file_time_type>> files_in(const std::string &name)
  {
    std::map<fs::path, std::pair<std::string, fs::file_time_type>> files;
    for (const fs::directory_entry &entry : fs::recursive_directory_iterator(path(name)))
      files[entry] = {entry.is_directory() ? "" : read_file(entry), entry.last_write_time()};
    return files;
  }

  /// The unit disc as a polygon of n sides, with one at half the radius around the material `core`.
  std::string polygons(const int n) const
  {
    std::ostringstream text;
    text.precision(17);
    text << "*NODE\n1, 0, 0\n";
    for (int i = 0; i < 2 * n; ++i)
      text << 2 + i << ", " << (i < n ? 0.5 : 1.) * std::cos(2 * M_PI * i / n) << ", "
           << (i < n ? 0.5 : 1.) * std::sin(2 * M_PI * i / n) << "\n";
    text << "*ELEMENT, type=CPS3, ELSET=core\n";
    for (int i = 0; i < n; ++i)
      text << 1 + i << ", 1, " << 2 + i << ", " << 2 + (i + 1) % n << "\n";
    text << "*ELEMENT, type=CPS4, ELSET=coat\n";
    for (int i = 0; i < n; ++i)
      text << 1 + n + i << ", " << 2 + i << ", " << 2 + n + i << ", " << 2 + n + (i + 1) % n << ", "
           << 2 + (i + 1) % n << "\n";
    return "Mesh/File=" + scratch.write(std::to_string(n) + ".inp", text.str());
  }
};

TEST_F(StartFrom, ARodCoolsFromItsSteadyState)
{
  run("first", {"Dimension=1", "Mesh/Cells=3", "Boundary default/Value=1"});
  const Summary second =
      run("second", from("first") + Settings{"Dimension=1", "Mesh/Cells=16", "Equation/Name=heat",
                                             "Boundary default/Value=0", "Discretization/Degree=4",
                                             "Time/Scheme=dg", "Time/End time=0.1",
                                             "Time/Step=0.001", "Output/Points=0.5"});
  const double series =
      4 / M_PI * (std::exp(-0.1 * M_PI * M_PI) - std::exp(-0.9 * M_PI * M_PI) / 3);
  EXPECT_NEAR(second["/points/u/0"], series, 1e-5);
  EXPECT_TRUE(contains(log("second"), "Taken from it: u."));
}

TEST_F(StartFrom, APolynomialPassesBetweenAnyMeshes)
{
  const Settings simplices = {"Mesh/Cell shape=simplex", "Mesh/Simplices=native"};
  const Settings distorted = {"Mesh/Distortion=0.2"};
  for (const auto &[dimension, polynomial] :
       {std::pair(1, "1 + x^2"), {2, "x^2 - x*y + 3*y"}, {3, "x*z + y^2 - z"}})
    for (const auto &[old_cells, new_cells] :
         {std::pair(distorted, simplices), {simplices, distorted}})
    {
      const auto cells = [&, d = dimension](const Settings &kind)
      { return d > 1 ? kind : distorted; };
      run("first", still(dimension) + holding(polynomial) + cells(old_cells) +
                       Settings{"Mesh/Cells=2", "Mesh/Refinements=1", "Discretization/Degree=3"});
      EXPECT_LT(run("second",
                    still(dimension) + from("first") + expecting(polynomial) + cells(new_cells) +
                        Settings{"Mesh/Cells=3", "Discretization/Degree=3"})["/errors/u/L2"],
                1e-12)
          << dimension << old_cells[0];
    }
}

TEST_F(StartFrom, OneCoarseMeshKeepsTheIntegralAtAnyRefinement)
{
  for (const int dimension : {1, 2, 3})
  {
    const Settings mesh = still(dimension) + Settings{"Mesh/Cells=2", "Mesh/Distortion=0.2"};
    const std::string levels = "Mesh/Refinements=" + std::to_string(5 - dimension);
    const double integral =
        run("first", mesh + holding("abs(sin(20*x))") +
                         Settings{levels, "Discretization/Degree=1"})["/integrals/u"];
    for (const std::string &other : {std::string("Mesh/Refinements=0"), levels})
      EXPECT_NEAR(run("second", mesh + from("first") + Settings{other})["/integrals/u"], integral,
                  1e-13)
          << dimension << other;
  }
}

TEST_F(StartFrom, AnAdaptiveRunGoesOnFromTheAdaptedMesh)
{
  const Settings square = {"Mesh/Cells=2", "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-3"};
  const std::string peak = "exp(-1e4 * ((x-0.3)^2 + (y-0.3)^2))";
  const Summary first = run("first", manufactured(2, peak, square));
  const Summary second = run("second", still(2) + square + from("first") + expecting(peak));
  EXPECT_EQ(second["/cells"], first["/cells"]);
  EXPECT_NEAR(second["/integrals/u"], first["/integrals/u"], 1e-14);

  const Summary other =
      run("other", still(2) + square + from("first") + expecting(peak) + Settings{"Mesh/Cells=3"});
  EXPECT_LT(other["/errors/u/L2"], 1e-4);
}

TEST_F(StartFrom, AMeshThatWasCutAtJumpsKeepsItsJump)
{
  const Settings rod = {"Dimension=1", "Equation/Diffusivity=x < 1/3 ? 1 : 2",
                        "Boundary left/Value=0", "Boundary right/Value=2",
                        "Adaptivity/Strategy=hp"};
  run("first", rod);
  ASSERT_TRUE(contains(log("first"), "were cut"));
  EXPECT_LT(run("second", still(1) + from("first") + expecting("x < 1/3 ? 3*x : 0.5 + 1.5*x") +
                              Settings{"Mesh/Cells=3"})["/errors/u/L2"],
            1e-9);
}

TEST_F(StartFrom, SliversTakeTheValueOfTheirOwnSide)
{
  const std::string jump = "material(core) ? 5 : 1";
  for (const auto &[old_sides, new_sides] : {std::pair(8, 40), {40, 8}})
  {
    run("first", still(2) + holding(jump) + Settings{polygons(old_sides)});
    EXPECT_LT(run("second", still(2) + from("first") + holding("100") + expecting(jump) +
                                Settings{polygons(new_sides)})["/errors/u/L2"],
              1e-12)
        << old_sides;
  }
}

TEST_F(StartFrom, ALargerDomainNeedsAnInitialCondition)
{
  run("first", still(2) + holding("2 + x"));
  const Settings wider =
      still(2) + from("first") + Settings{"Mesh/Upper corner=2, 1", "Mesh/Cells=40, 1"};
  EXPECT_TRUE(contains(refusal(wider), "the mesh of that run does not reach to ("));
  EXPECT_NEAR(run("second", wider + holding("7"))["/integrals/u"], 2.5 + 7, 1e-12);
  EXPECT_TRUE(contains(log("second"), "Beyond its mesh"));
}

TEST_F(StartFrom, ComponentsAreMatchedByName)
{
  run("first", still(1, "a, b, c") + holding("1; 2; 3"));
  const Summary second = run("second", still(1, "c, d, a") + from("first") + holding("7; 8; 9"));
  EXPECT_NEAR(second["/integrals/a"], 1, 1e-13);
  EXPECT_NEAR(second["/integrals/c"], 3, 1e-13);
  EXPECT_NEAR(second["/integrals/d"], 8, 1e-13);
  EXPECT_TRUE(
      contains(log("second"), "Taken from it: c, a. From Initial condition: d. Dropped: b."));
  EXPECT_TRUE(contains(refusal(still(1) + from("first")), "that run has a, b, c, and this one u."));
}

TEST_F(StartFrom, AFlowKeepsItsPressureInAnotherGas)
{
  const Settings tube = {"Dimension=1", "Mesh/Cells=4", "Mesh/Periodic=left:right",
                         "Time/Scheme=runge-kutta", "Time/End time=0.01"};
  run("first", tube + holding("2; 0.5; 3") + Settings{"Equation/Name=euler"});
  const Summary second =
      run("second", tube + from("first") + expecting("2; 0.5; 3") +
                        Settings{"Equation/Name=navier-stokes", "Equation/Gamma=1.2",
                                 "Equation/Viscosity=0.01"});
  for (const std::string name : {"rho", "u", "p"})
    EXPECT_LT(second["/errors/" + name + "/L2"], 1e-12) << name;
}

TEST_F(StartFrom, ASteadySolveFindsTheBranchThatItStartsNear)
{
  // Of u^3 = u, with insulated ends. The diffusivity has the first state's slope checked.
  const Settings rod = {"Dimension=1", "Equation/Name=formula", "Equation/Source=u - u^3",
                        "Equation/Viscous flux x=sqrt(1 + u_x^2) * u_x",
                        "Boundary default/Type=neumann"};
  run("first", still(1) + holding("-0.9 - x/10"));
  EXPECT_NEAR(run("second", rod + from("first"))["/integrals/u"], -1, 1e-9);
}

TEST_F(StartFrom, StagesFollowEachOtherInOneFolder)
{
  const Settings growing = still(1) + Settings{"Equation/Source=1"};
  run("stage", growing);
  for (const double expected : {2., 3.})
    EXPECT_NEAR(run("stage", growing + from("stage"))["/integrals/u"], expected, 1e-13);
  EXPECT_NEAR(Summary(path("stage.1"))["/integrals/u"], 1, 1e-13);
}

TEST_F(StartFrom, ASweepGivesItsLastValue)
{
  run("first", still(1) + Settings{"Study/Vary=Equation/Source", "Study/Values=3; 4"});
  const Summary second =
      run("second",
          still(1) + from("first") + Settings{"Study/Vary=Equation/Source", "Study/Values=1; 2"});
  EXPECT_NEAR(second.tables.at("sweep").at("integrals_u").at(0), 5, 1e-13);
  EXPECT_NEAR(second.tables.at("sweep").at("integrals_u").at(1), 6, 1e-13);
}

TEST_F(StartFrom, ResumesOnceTheOldFolderIsGone)
{
  run("first", still(1) + holding("4"));
  const Settings growing = still(1) + from("first") + Settings{"Equation/Source=1"};
  ASSERT_EQ(
      serve("second", growing + Settings{"Time/End time=100", "Checkpoint/Wall time limit=1e-9"}),
      residua::ExitStatus::stopped);
  const double time = Summary(path("second"))["/time"];
  EXPECT_NEAR(run("third", still(1) + from("second"))["/integrals/u"], 4 + time, 1e-12);
  EXPECT_TRUE(contains(log("third"), "That run has stopped"));

  fs::remove_all(path("first"));
  ASSERT_EQ(serve("second", growing + Settings{"Time/End time=100"}, "", true),
            residua::ExitStatus::done);
  EXPECT_NEAR(Summary(path("second"))["/integrals/u"], 104, 1e-10);
}

TEST_F(StartFrom, LeavesTheOldFolderAsItIs)
{
  run("first", still(1));
  scratch.write("first/checkpoint/unfinished/cells-0", "of a run that is still writing");
  const auto before = files_in("first");
  run("second", still(1) + from("first"));
  EXPECT_EQ(files_in("first"), before);
}

TEST_F(StartFrom, FindsAMovedMeshButRefusesAChangedOne)
{
  const double area = run("first", still(2) + holding("1") + Settings{polygons(8)})["/measure"];
  const Settings second = still(2) + from("first") + Settings{polygons(4)};
  fs::rename(path("8.inp"), path("elsewhere.inp"));
  EXPECT_TRUE(contains(refusal(second), "8.inp' is gone"));
  fs::rename(path("elsewhere.inp"), path("first/8.inp"));
  EXPECT_NEAR(area, 2 * std::sqrt(2.), 1e-13);
  EXPECT_NEAR(run("second", second)["/integrals/u"], 2, 1e-13);
  fs::copy_file(path("4.inp"), path("8.inp"));
  EXPECT_TRUE(contains(refusal(second), "is not the mesh that the checkpoint was made with"));
}

TEST_F(StartFrom, SaysWhyAFolderCannotServe)
{
  const auto refusal_of = [&](const std::string &folder, const int dimension = 1) {
    return refusal(still(dimension), "subsection Equation\n set Start from = " + folder + "\nend");
  };
  EXPECT_TRUE(
      contains(refusal_of("missing"), "case.prm:2: Equation/Start from: cannot start from"));
  EXPECT_TRUE(contains(refusal_of("missing"), "there is no such folder"));
  EXPECT_TRUE(contains(refusal_of("."), "not the output folder of a run"));
  run("first", still(1) + Settings{"Checkpoint/Enabled=false"});
  EXPECT_TRUE(contains(refusal_of("first"), "it has no checkpoint"));
  run("first", still(1));
  EXPECT_TRUE(contains(refusal_of("first", 2), "that run is 1D, and this one 2D"));
  scratch.write("first/checkpoint/000001/cells-0", "damaged");
  EXPECT_TRUE(contains(refusal_of("first"), "'cells-0' has a wrong checksum"));
  EXPECT_FALSE(fs::exists(path("refused")));
}
} // namespace
