#include "reader_test.h"

#include <gmsh.h>

namespace residua
{
namespace
{
const std::string interval = R"(
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 3;
)";

std::string rectangle(const std::string &recombine)
{
  return interval + "plane[] = Extrude{0, 3, 0}{Curve{1}; Layers{2};" + recombine + "};";
}

std::string block(const std::string &recombine_plane, const std::string &recombine)
{
  return rectangle(recombine_plane) + "block[] = Extrude{0, 0, 4}{Surface{plane[1]}; Layers{1};" +
         recombine + "};";
}

const std::string recombine = "Recombine;";
const std::string prisms = block("", recombine);
const std::vector<std::string> shapes = {interval,      rectangle(""), rectangle(recombine),
                                         block("", ""), prisms,        block(recombine, recombine)};

class MadeByGmsh : public ReaderTest
{
protected:
  /// Meshes a script, and reads what Gmsh saves under `name`.
  MeshDescription mesh_of(const std::string &script, const std::string &name = "a.msh",
                          const int partitions = 0) const
  {
    const std::string path = folder.path() / name;
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::open(folder.write("a.geo", script + "\n"));
    gmsh::model::mesh::generate(3);
    if (partitions > 0)
      gmsh::model::mesh::partition(partitions);
    gmsh::write(path);
    gmsh::clear();
    gmsh::finalize();
    return read_path(path);
  }

  static std::string of_order(const int order, const int serendipity)
  {
    return "Mesh.ElementOrder = " + std::to_string(order) +
           "; Mesh.SecondOrderIncomplete = " + std::to_string(serendipity) + ";";
  }
};

TEST_F(MadeByGmsh, CurvedCellsOfEveryShape)
{
  for (const std::string &shape : shapes)
    for (const int order : {2, 3, 4})
      for (const int serendipity : {0, 1})
      {
        if (shape == shapes.back() && order == 4 && serendipity == 1)
          continue; // Gmsh 4.8 cannot read these hexahedra back.
        const std::string script = shape + of_order(order, serendipity);
        SCOPED_TRACE(script);
        expect_affine_cells(mesh_of(script), order);
      }
}

TEST_F(MadeByGmsh, QuadraticCellsInOtherFormats)
{
  for (const std::string &shape : shapes)
    for (const int serendipity : {0, 1})
    {
      const std::string script = shape + of_order(2, serendipity);
      SCOPED_TRACE(script);
      if (shape != prisms || serendipity == 1) // Abaqus has no prism of 18 nodes.
        expect_affine_cells(mesh_of(script, "a.inp"), 2);
      if (serendipity == 1)
        expect_affine_cells(mesh_of(script, "a.unv"), 2);
      if (serendipity == 1 && shape != interval) // Nastran's bars are straight.
        for (const char *const format :
             {"Mesh.BdfFieldFormat = 0;", "Mesh.BdfFieldFormat = 1;", "Mesh.BdfFieldFormat = 2;"})
          expect_affine_cells(mesh_of(script + format, "a.bdf"), 2);
#ifdef RESIDUA_WITH_VTK
      expect_affine_cells(mesh_of(script, "a.vtk"), 2);
#endif
    }
}

TEST_F(MadeByGmsh, NamedGroups)
{
  const std::string script = prisms + R"(Physical Surface("floor") = {plane[1]};
    Physical Surface("lids") = {plane[1], block[0]};
    Physical Volume("steel") = {block[1]}; Physical Volume("all") = {block[1]};)";
  for (const MeshDescription &mesh :
       {mesh_of(script), mesh_of(script + "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;"),
        mesh_of(script, "a.inp"), mesh_of(script, "a.unv")})
  {
    EXPECT_EQ(mesh.cells.size(), 8U);
    EXPECT_EQ(material_of(mesh, 0), "steel");
    EXPECT_EQ(boundaries_of(mesh).at("floor").size(), 9U);
    EXPECT_EQ(boundaries_of(mesh).at("lids").size(), 18U);
    EXPECT_TRUE(contains(mesh.skipped.at(0), "('all')"));
  }
}

TEST_F(MadeByGmsh, PartitionsWithGhostCells)
{
  const std::string script = block("", "") + R"(Physical Surface("floor") = {plane[1]};
    Physical Volume("steel") = {block[1]}; Mesh.PartitionCreateGhostCells = 1;)";
  for (const char *const format : {"", "Mesh.Binary = 1;", "Mesh.MshFileVersion = 2.2;"})
  {
    const MeshDescription mesh = mesh_of(script + format, "a.msh", 3);
    EXPECT_EQ(mesh.cells.size(), 24U) << format;
    EXPECT_EQ(mesh.materials.size(), 1U) << format;
    EXPECT_EQ(mesh.boundaries.size(), 1U) << format;
    EXPECT_EQ(boundaries_of(mesh).at("floor").size(), 9U) << format;
  }
}

TEST_F(MadeByGmsh, PeriodicPairs)
{
  const std::string script = R"(SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
    MeshSize{:} = 0.6; Periodic Surface{2} = {1} Translate{1, 0, 0};)";
  for (const char *const version : {"Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 4.1;"})
  {
    const MeshDescription mesh = mesh_of(script + version);
    ASSERT_EQ(mesh.seams.size(), 1U);
    std::size_t on_side = 0;
    for (const Coordinates &node : mesh.nodes)
      on_side += node[0] < 1e-9 ? 1 : 0;
    EXPECT_EQ(mesh.seams[0].size(), on_side);
    for (const auto &[original, image] : mesh.seams[0])
      EXPECT_NEAR(mesh.nodes[image][0] - mesh.nodes[original][0], 1, 1e-9);
  }
}
} // namespace
} // namespace residua
