#include "mesh/measures.h"
#include "parameters/parameter_file.h"
#include "problem/mesh_source.h"
#include "simulation/run_case.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Writer.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS_Compound.hxx>
#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>
#include <gp_Circ.hxx>
#include <gp_Elips.hxx>

#include <regex>

namespace
{
using namespace residua;

constexpr double block_volume = 80. * 50. * 20. - M_PI * 144. * 20.;

TopoDS_Shape both(const TopoDS_Shape &one, const TopoDS_Shape &other)
{
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  BRep_Builder().Add(all, one);
  BRep_Builder().Add(all, other);
  return all;
}

TopoDS_Shape plate()
{
  return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(gp_Pnt(-2., -2., 0.), 4., 4., 1.),
                         BRepPrimAPI_MakeCylinder(1., 1.));
}

class CadPart : public testing::Test
{
protected:
  std::string write(const std::string &name, const TopoDS_Shape &shape) const
  {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const std::filesystem::path path = folder.path() / name;
    if (path.extension() == ".brep")
      BRepTools::Write(shape, path.c_str());
    else if (path.extension() == ".igs")
    {
      IGESControl_Writer writer("MM");
      writer.AddShape(shape);
      writer.Write(path.c_str());
    }
    else
    {
      STEPControl_Writer writer;
      writer.Transfer(shape, STEPControl_AsIs);
      writer.Write(path.c_str());
    }
    return path;
  }

  /// Has Gmsh run the shipped script, and save its straight tetrahedra too.
  std::string run_script() const
  {
    const std::string script =
        folder.write("block.geo", read_file(PARAMETER_FILES "/poisson/block_with_bore.geo"));
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::open(script);
    gmsh::option::setNumber("Mesh.MeshSizeMin", 15.);
    gmsh::model::mesh::generate(3);
    gmsh::write(folder.path() / "block.msh");
    gmsh::finalize();
    return folder.path() / "block_with_bore.step";
  }

  static LoadedMesh load(const std::string &path, const Settings &settings = {})
  {
    const ParameterFile file = ParameterFile::from_text(
        "", "case.prm", Settings{"Dimension=3", "Mesh/File=" + path} + settings);
    const MeshSource source(file.root().subsection("Mesh"));
    file.finish();
    return source.load(Communicator(MPI_COMM_SELF), Simplices::split);
  }

  static double volume(const std::string &path, const Settings &settings = {})
  {
    return measure_of(*load(path, settings).coarse);
  }

  const ScratchFolder folder;
};

TEST_F(CadPart, TheBlockWithABoreGivesItsVolumeAndASmoothSolution)
{
  const double tolerance = runs_long_cases() ? 1e-4 : 1e-2;
  const Summary run = run_shipped(
      "poisson/block_with_bore.prm",
      {"Mesh/File=" + run_script(), "Adaptivity/Relative tolerance=" + std::to_string(tolerance)});
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(run["/measure"] * 1e9 / block_volume, 1., 1e-6);
  EXPECT_LT(run["/accuracy/true_error"], run["/accuracy/error"]);
  EXPECT_LT(run["/accuracy/relative"], tolerance);
  EXPECT_LT(run["/accuracy/geometry"], 1e-2 * run["/accuracy/error"]);
}

TEST_F(CadPart, CurvesAMeshFromElsewhere)
{
  const std::string geometry = "Mesh/Geometry=" + run_script();
  const std::string mesh = folder.path() / "block.msh";
  EXPECT_GT(volume(mesh) / block_volume, 1.005);
  EXPECT_NEAR(volume(mesh, {geometry}) / block_volume, 1., 1e-6);
  EXPECT_TRUE(contains(input_error_of(
                           [&] {
                             load(mesh, {geometry, "Mesh/Unit=m"});
                           }),
                       "The part spans (-0.04, -0.025, 0) to (0.04, 0.025, 0.02)."));
}

TEST_F(CadPart, GivesTheVolumesOfCurvedSolids)
{
  const Settings roughly = {"Mesh/Deviation=1e-5"};
  EXPECT_NEAR(volume(write("ball.step", BRepPrimAPI_MakeSphere(1.))) / M_PI, 4. / 3., 1e-6);
  EXPECT_NEAR(volume(write("cone.brep", BRepPrimAPI_MakeCone(1., 0., 2.)), roughly) / M_PI, 2. / 3.,
              1e-5);
  EXPECT_NEAR(volume(write("ring.stp", BRepPrimAPI_MakeTorus(2., 1., M_PI_2)), roughly),
              M_PI * M_PI, 1e-4);
  // Loose faces, which enclose a cavity.
  const TopoDS_Shape hollow = BRepAlgoAPI_Cut(
      BRepPrimAPI_MakeBox(gp_Pnt(-2., -2., -1.), 4., 4., 3.), BRepPrimAPI_MakeCylinder(1., 1.));
  EXPECT_NEAR(volume(write("hollow.igs", hollow), roughly), 48. - M_PI, 1e-4);
}

TEST_F(CadPart, JoinsSolidsThatTouchAndKeepsTheirNames)
{
  std::string text =
      read_file(write("pinned.step", both(plate(), BRepPrimAPI_MakeCylinder(1., 2.))));
  boost::replace_first(text, "MANIFOLD_SOLID_BREP(''", "MANIFOLD_SOLID_BREP('steel plate'");
  boost::replace_first(text, "ADVANCED_FACE(''", "ADVANCED_FACE('cooled'");
  boost::replace_first(text, "ADVANCED_FACE(''", "ADVANCED_FACE('cooled'");
  boost::replace_last(text, "Open CASCADE STEP translator 7", "pin");
  boost::replace_all(text, ".MILLI.", "$");
  const LoadedMesh loaded = load(folder.write("named.step", text), {"Mesh/Deviation=1e-5"});
  const CoarseMesh &mesh = *loaded.coarse;
  EXPECT_NEAR(measure_of(mesh), 16. + M_PI, 1e-4);
  EXPECT_TRUE(contains(loaded.remarks.at(0), "Lengths are in m, as in the CAD file."));
  ASSERT_EQ(mesh.materials().size(), 2U);
  EXPECT_EQ(mesh.materials()[0].name, "steel plate");
  const std::vector<BoundaryGroup> &groups = mesh.boundary_groups();
  // The plate's six, the pin's three outside it, and the name.
  ASSERT_EQ(groups.size(), 10U);
  EXPECT_EQ(groups.back().name, "cooled");
  EXPECT_EQ(groups.back().boundaries.size(), 2U);
}

TEST_F(CadPart, FillsTheCurvesOfADrawing)
{
  const gp_Ax2 plane(gp_Pnt(0., 0., 5.), gp_Dir(0., 0., 1.));
  const TopoDS_Shape drawing = both(BRepBuilderAPI_MakeEdge(gp_Elips(plane, 3., 2.)),
                                    BRepBuilderAPI_MakeEdge(gp_Circ(plane, 1.)));
  EXPECT_NEAR(measure_of(*load(write("gasket.brep", drawing), {"Dimension=2"}).coarse, 2),
              5. * M_PI, 1e-9);
}

/// Its tips need smaller cells, and a higher penalty.
TEST_F(CadPart, ASlenderEllipseGivesItsSolution)
{
  const std::string path =
      write("slot.brep", BRepBuilderAPI_MakeEdge(gp_Elips(gp_Ax2(), 1., 0.05)));
  const Summary run = run_settings(
      manufactured(2, "1 - x^2 - 400 * y^2",
                   {"Mesh/File=" + path, "Boundary default/Value=0", "Discretization/Degree=7"}));
  EXPECT_LT(run["/errors/u/H1"], 1e-5);
  EXPECT_LT(run["/accuracy/geometry"], 1e-5);
}

TEST_F(CadPart, WarnsOfAHoleThatTheMeshLacks)
{
  const LoadedMesh loaded = load("", {"Mesh/Lower corner=-2, -2, 0", "Mesh/Upper corner=2, 2, 1",
                                      "Mesh/Geometry=" + write("plate.brep", plate())});
  EXPECT_TRUE(contains(loaded.remarks.at(0), "The first spans (-1, -1, 0) to (1, 1, 1)."));
}

TEST_F(CadPart, IsRefusedWithItsFault)
{
  const std::string step = write("plate.step", plate());
  const auto refusal = [](const std::string &path, const Settings &settings = {})
  { return input_error_of([&] { load(path, settings); }); };
  EXPECT_TRUE(contains(refusal(step, {"Dimension=2"}), "Set Dimension = 3."));
  EXPECT_TRUE(contains(refusal(step, {"Mesh/Size=0.001"}), "this Size would make about"));
  EXPECT_TRUE(contains(refusal(step, {"Mesh/Geometry=" + step}), "is curved by itself"));
  EXPECT_TRUE(contains(refusal(write("clash.step", both(plate(), BRepPrimAPI_MakeSphere(1.5)))),
                       "the solids 1 and 2 overlap"));
  EXPECT_TRUE(contains(
      refusal(folder.write("broken.step",
                           boost::replace_first_copy(read_file(step), "#20 = ", "#9999 = "))),
      "malformed"));
  const std::string astray = std::regex_replace(
      read_file(step), std::regex(R"(AXIS2_PLACEMENT_3D\('',#\d+)"), "AXIS2_PLACEMENT_3D('',#7");
  EXPECT_TRUE(contains(refusal(folder.write("astray.step", astray)), "malformed"));
  for (const char *const name : {"part.step", "part.igs", "part.brep"})
  {
    const std::string text = read_file(write(name, plate()));
    EXPECT_TRUE(
        contains(refusal(folder.write(name, text.substr(0, text.size() / 2))), "is cut off"))
        << name;
    EXPECT_TRUE(contains(refusal(folder.write(name, "solid\n")), "does not start as one")) << name;
  }
}
} // namespace
