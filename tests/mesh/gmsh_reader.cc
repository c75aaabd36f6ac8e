#include "measures.h"
#include "parameters/parameter_file.h"
#include "plugin/registry.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <gmsh.h>
#include <gtest/gtest.h>

namespace residua
{
namespace
{
const std::string interval_geo = R"(
Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 4;
)";

const std::string block_geo = interval_geo + R"(
plane[] = Extrude{0, 3, 0}{Curve{1}; Layers{2}; Recombine;};
block[] = Extrude{0, 0, 4}{Surface{plane[1]}; Layers{2}; Recombine;};
Physical Surface("the floor", 3) = {plane[1]};
Physical Surface(8) = {block[0]};
Physical Volume("solid") = {block[1]};
Physical Volume("everything") = {block[1]};
)";

/// Format 2.2 as converters write it: all elements in one entity.
const std::string square_msh = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 4 "bottom"
1 5 "top"
$EndPhysicalNames
$Nodes
4
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
$EndNodes
$Elements
3
1 1 2 4 1 10 20
2 1 2 5 1 30 40
7 3 2 1 1 10 20 30 40
$EndElements
)";

std::string replaced(std::string text, const std::string &part, const std::string &replacement)
{
  for (std::size_t at = text.find(part); at != std::string::npos;
       at = text.find(part, at + replacement.size()))
    text.replace(at, part.size(), replacement);
  return text;
}

class GmshReader : public testing::Test
{
protected:
  GmshReader()
  {
    Parameters root = ParameterFile::from_text("").root();
    reader = make_plugin<MeshReader>("gmsh", root, {});
  }

  /// Meshes a script, and returns the path of the mesh.
  std::string mesh_of(const std::string &script) const
  {
    std::string path = folder.path() / "made.msh";
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::open(folder.write("made.geo", script + "\n"));
    gmsh::model::mesh::generate(3);
    gmsh::write(path);
    gmsh::clear();
    gmsh::finalize();
    return path;
  }

  CoarseMesh read(const std::string &path, const int dimension) const
  {
    EXPECT_TRUE(reader->reads(path));
    return {reader->read(path), dimension, {path}};
  }

  std::string refusal(const std::string &path) const
  {
    return input_error_of([&] { read(path, 2); });
  }

  const ScratchFolder folder;
  std::unique_ptr<MeshReader> reader;
};

TEST_F(GmshReader, ReadsHexahedraInEveryFormat)
{
  for (const char *const version : {"Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 4.1;"})
    for (const char *const binary : {"Mesh.Binary = 0;", "Mesh.Binary = 1;"})
    {
      const CoarseMesh mesh = read(mesh_of(block_geo + version + binary), 3);
      EXPECT_EQ(mesh.size(), 12U);
      EXPECT_NEAR(measure_of(mesh), 24, 1e-12);
      EXPECT_EQ(faces_by_boundary(mesh),
                (FaceCounts{{"the floor", 6}, {"8", 6}, {"untagged", 20}}));
    }
}

TEST_F(GmshReader, ReadsIntervals)
{
  const CoarseMesh mesh =
      read(mesh_of(interval_geo + R"(Physical Point("tip") = {2}; Physical Curve(9) = {1};)"), 1);
  EXPECT_NEAR(measure_of(mesh), 2, 1e-14);
  EXPECT_EQ(faces_by_boundary(mesh), (FaceCounts{{"tip", 1}, {"untagged", 1}}));
}

TEST_F(GmshReader, ReadsTheExamplePlate)
{
  const CoarseMesh mesh = read(PARAMETER_FILES "/poisson/plate_with_hole.msh", 2);
  EXPECT_NEAR(measure_of(mesh), 8 - M_PI * 0.4 * 0.4, 0.02);
  std::vector<std::string> names;
  for (const MeshDescription::Group &boundary : mesh.boundaries())
    names.push_back(boundary.name);
  EXPECT_EQ(names, (std::vector<std::string>{"left", "right", "sides", "hole"}));
}

TEST_F(GmshReader, TellsGroupsInOneEntityApartWithAnyLineEnds)
{
  for (const char *const line_end : {"\n", "\r\n"})
    EXPECT_EQ(
        faces_by_boundary(read(folder.write("a.txt", replaced(square_msh, "\n", line_end)), 2)),
        (FaceCounts{{"bottom", 1}, {"top", 1}, {"untagged", 2}}));
}

TEST_F(GmshReader, RefusesFaultyFilesSilently)
{
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  EXPECT_TRUE(contains(refusal(folder.path() / "absent.msh"), "cannot open"));
  EXPECT_TRUE(contains(refusal(folder.write("a.msh", "")), "not a Gmsh mesh"));
  EXPECT_TRUE(contains(refusal(folder.write("a.msh", replaced(square_msh, "20 30 40", "20 30 41"))),
                       "there is no node 41"));
  for (std::size_t size = 20; size + 1 < square_msh.size(); size += 7)
    EXPECT_TRUE(contains(refusal(folder.write("a.msh", square_msh.substr(0, size))), "cut off"));
  const std::string printed = testing::internal::GetCapturedStdout();
  EXPECT_EQ(printed + testing::internal::GetCapturedStderr(), "");
}

TEST_F(GmshReader, RunsNoScript)
{
  const std::filesystem::path trace = folder.path() / "trace";
  const std::string script = R"(Printf("ran") > ")" + trace.string() + "\";\n";
  EXPECT_TRUE(contains(refusal(folder.write("a.geo", script)), "gmsh -2"));
  EXPECT_TRUE(contains(refusal(folder.write("a.msh", script)), "not a Gmsh mesh"));
  folder.write("a.msh.opt", script);
  EXPECT_EQ(refusal(folder.write("a.msh", square_msh)), "");
  EXPECT_FALSE(std::filesystem::exists(trace));
}
} // namespace
} // namespace residua
