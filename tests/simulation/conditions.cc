#include "modelling.h"
#include "support/scratch_folder.h"

namespace
{
/// (0, 2) x (0, 1), from 1 on the left to 0 on the right.
const Settings wall = {"Mesh/Upper corner=2, 1",        "Mesh/Cells=2, 1",
                       "Boundary left/Value=1",         "Boundary right/Value=0",
                       "Boundary default/Type=neumann", "Output/Points=0.5, 0.3; 1.5, 0.6"};

const Settings joint = {"Boundary joint/Type=contact", "Boundary joint/Where=abs(x - 1) < 1e-6"};

/// The same wall, with the line x = 1 in the group `middle`.
Settings tagged_wall(const ScratchFolder &folder)
{
  folder.write("wall.msh", R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "left"
1 2 "right"
1 3 "middle"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0 0
4 0 1 0
5 1 1 0
6 2 1 0
$EndNodes
$Elements
5
1 1 2 1 1 1 4
2 1 2 2 2 3 6
3 1 2 3 3 2 5
4 3 2 4 4 1 2 5 4
5 3 2 4 4 2 3 6 5
$EndElements
)");
  return Settings{"Mesh/File=" + (folder.path() / "wall.msh").string()} +
         Settings(wall.begin() + 2, wall.end());
}

/// By Kirchhoff's transformation, 9 u + 0.008 u^2 is linear in x.
TEST(Conditions, DiffusivitiesMayUseTheState)
{
  for (const Settings &equation : {Settings{"Equation/Name=poisson"},
                                   {"Equation/Name=convection-diffusion"},
                                   {"Equation/Name=reacting-species", "Equation/Species=u"}})
  {
    const Summary summary =
        run_settings(equation + quantity("loss", "flux", {"On=left"}) +
                     Settings{"Dimension=1", "Mesh/Cells=8", "Discretization/Degree=6",
                              "Equation/Diffusivity=9 + 0.016*u", "Boundary left/Value=300",
                              "Boundary right/Value=1300"});
    EXPECT_NEAR(value_of(summary, "loss"), 21800., 1e-4) << equation[0];
    EXPECT_LE(summary["/newton_steps"], 12);
  }
}

/// A body that only radiates has no equation at u = 0, and a second root below that.
TEST(Conditions, RadiationFindsThePositiveRoot)
{
  for (const Settings &space : trial_spaces)
    for (const Settings &typed :
         {Settings{"Boundary right/Type=neumann", "Boundary right/Value=-5.67e-8*(u^4 - 300^4)"},
          {"Boundary right/Type=robin", "Boundary right/Coefficient=5.67e-8*u^3",
           "Boundary right/Value=5.67e-8*300^4"}})
    {
      const Summary summary =
          run_settings(space + typed +
                       Settings{"Equation/Diffusivity=20", "Equation/Source=1e4",
                                "Boundary default/Type=neumann", "Output/Points=1, 0.5"});
      EXPECT_NEAR(summary["/points/u/0"], std::pow(1e4 / 5.67e-8 + 81e8, 0.25), 1e-6);
    }
}

TEST(Conditions, ANonlinearRobinConditionTakesExactData)
{
  EXPECT_NEAR(order_of(manufactured(2, "2 + sin(x + 2*y)",
                                    {"Mesh/Cells=4", "Boundary default/Type=robin",
                                     "Boundary default/Coefficient=(1 + x) * u^2",
                                     "Equation/Initial condition=1"})),
              3., 0.2);
}

/// A -> B, each held at one end and closed at the other.
TEST(Conditions, EachComponentHasItsType)
{
  for (const Settings &space : trial_spaces)
  {
    const Summary summary = run_settings(
        space + Settings{"Mesh/Cells=4, 1", "Discretization/Degree=4",
                         "Equation/Name=reacting-species", "Equation/Species=A, B",
                         "Equation/Reactions=A -> B : 1", "Equation/Diffusivity=1",
                         "Boundary left/Type=dirichlet; neumann", "Boundary left/Value=1; 0",
                         "Boundary right/Type=neumann; dirichlet", "Boundary default/Type=neumann",
                         "Output/Points=0, 0.5; 1, 0.5"});
    EXPECT_NEAR(summary["/points/A/1"], 1. / std::cosh(1.), 1e-6);
    EXPECT_NEAR(summary["/points/B/0"], std::tanh(1.) - 1. + 1. / std::cosh(1.), 1e-6);
  }
}

/// A diffuses to a wall at the rate 1 / (1 + 1/3), and B back from it.
TEST(Conditions, ASurfaceReactionJoinsComponents)
{
  const Summary summary = run_settings({"Dimension=1", "Equation/Name=reacting-species",
                                        "Equation/Species=A, B", "Equation/Diffusivity=1; 2",
                                        "Boundary left/Value=1; 0", "Boundary right/Type=neumann",
                                        "Boundary right/Value=-3*A; 3*A", "Output/Points=1"});
  EXPECT_NEAR(summary["/points/A/0"], 0.25, 1e-10);
  EXPECT_NEAR(summary["/points/B/0"], 0.375, 1e-10);
  EXPECT_EQ(summary["/newton_steps"], 1);
}

/// The resistances 1, 1 / h and 1/4 are in series.
TEST(Conditions, AContactHoldsForAnyConductance)
{
  for (const Settings &space : {Settings{}, triangles, {"Adaptivity/Min level=x < 1 ? 2 : 0"}})
    for (const double h : {0., 1e-3, 2., 1e14})
    {
      const Summary summary =
          run_settings(wall + joint + space +
                       Settings{"Equation/Diffusivity=x < 1 ? 1 : 4",
                                fmt::format("Boundary joint/Conductance={}", h)});
      const double flux = h / (1.25 * h + 1.);
      EXPECT_NEAR(summary["/points/u/0"], 1. - 0.5 * flux, 1e-9) << h;
      EXPECT_NEAR(summary["/points/u/1"], 0.125 * flux, 1e-9) << h;
    }
}

/// The mean at the contact is 1/2.
TEST(Conditions, AConductanceMayUseTheState)
{
  const Summary summary =
      run_settings(wall + joint +
                   Settings{"Dimension=3", "Mesh/Upper corner=2, 1, 1", "Mesh/Cells=2, 1, 1",
                            "Boundary joint/Conductance=1 + 2*u", "Output/Points=0.5, 0.5, 0.5"});
  EXPECT_NEAR(summary["/points/u/0"], 0.8, 1e-9);
}

TEST(Conditions, TaggedInteriorFacesTakeThem)
{
  const ScratchFolder folder;
  const Settings tagged = tagged_wall(folder) + Settings{"Adaptivity/Min level=x < 1 ? 3 : 0"};
  for (const Settings &space : {Settings{}, {"Mesh/Simplices=native"}, continuous})
  {
    const Summary held = run_settings(tagged + space + quantity("drawn", "flux", {"On=middle"}) +
                                      Settings{"Boundary middle/Value=0.9"});
    EXPECT_NEAR(held["/points/u/0"], 0.95, 1e-9);
    EXPECT_NEAR(held["/points/u/1"], 0.45, 1e-9);
    EXPECT_NEAR(value_of(held, "drawn"), 0.1 - 0.9, 1e-9);
  }
  EXPECT_NEAR(run_settings(tagged + Settings{"Boundary middle/Type=contact",
                                             "Boundary middle/Conductance=2"})["/points/u/0"],
              0.8, 1e-9);
  EXPECT_NEAR(run_settings(tagged)["/points/u/0"], 0.75, 1e-9);
}

TEST(Conditions, WhereMakesAndNarrowsBoundaries)
{
  const Settings lit = {"Mesh/Cells=4", "Boundary bottom/Value=0", "Boundary default/Type=neumann"};
  const Settings out = quantity("out", "flux", {"On=bottom"});
  const Settings spot = {"Boundary spot/Where=ny > 0.9 && x < 0.25", "Boundary spot/Type=neumann",
                         "Boundary spot/Value=8"};
  EXPECT_NEAR(value_of(run_settings(lit + out + spot), "out"), 2., 1e-11);
  EXPECT_NEAR(value_of(run_settings(lit + out +
                                    Settings{"Boundary top/Where=x > 0.5",
                                             "Boundary top/Type=neumann", "Boundary top/Value=8"}),
                       "out"),
              4., 1e-11);
  // Half of each half's source goes into a sheet between them.
  EXPECT_NEAR(value_of(run_settings(quantity("in", "flux", {"On=sheet"}) +
                                    Settings{"Dimension=1", "Mesh/Cells=4", "Equation/Source=6",
                                             "Boundary default/Value=0",
                                             "Boundary sheet/Where=abs(x - 0.5) < 1e-6"}),
                       "in"),
              3., 1e-11);
}

TEST(Conditions, FaultsAreNamed)
{
  const Settings contact = joint + Settings{"Boundary joint/Conductance=1"};
  for (const auto &[settings, message] : std::vector<std::pair<Settings, std::string>>{
           {{"Boundary spot/Where=x > 3"}, "holds at the centre of no face."},
           {{"Boundary spot/Where=y > 0.99 && x < 0.2"}, "give the first mesh a node"},
           {{"Boundary top/Conductance=1"}, "needs 'Type = contact'"},
           {{"Boundary a, b/Where=x < 1"}, "a section with one name"},
           {{"Boundary top/Type=neumann; robin"}, "it lists 2 types, but the equation has 1"},
           {{"Boundary top/Type=contact", "Boundary top/Conductance=1"}, "no interior faces named"},
           {joint, "a contact needs one"},
           {joint + Settings{"Boundary joint/Conductance=y - 0.5"}, "cannot be negative"},
           {contact + continuous, "the solution jumps at a contact"},
           {contact + Settings{"Discretization/Method=ldg"}, "no conditions on interior faces"}})
    EXPECT_TRUE(contains(refusal_of(wall + settings), message));
}
} // namespace
