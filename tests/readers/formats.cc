#include "reader_test.h"

#include <cstring>

namespace residua
{
namespace
{
// Each file holds a unit square with a triangle on its right, and the boundary 7 on its left.

const std::string msh = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 2.5 0 0
$EndNodes
$Elements
3
1 1 2 7 1 4 1
2 3 2 1 1 1 2 3 4
3 2 2 2 1 2 5 3
$EndElements
)";

const std::string su2 = R"(% Points come first, some with an index.
NPOIN= 5 5
0 0 0
1 0 1
1	1
0 +1
25d-1 0 4
NDIME=2
NELEM= 2
9 0 1 2 3 0
5 1 4 2
NPERIODIC= 1
0.0 0.0 0.0
NMARK= 1
MARKER_TAG= 7
MARKER_ELEMS= 1
3 3 0
)";

const std::string ucd = R"(# A comment
5 3 0 0 0
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 2.5 0 0
1 1 quad 1 2 3 4
2 2 tri 2 5 3
3 7 line 4 1
)";

const std::string abaqus = R"(*Heading
** A comment
*Part, name=P
*NODE
1, 0., 0.
2, 1., 0.
3, 1., 1.
4, , 1.
5, 0.25D1, 0.
*Element,
  type=CPS4R, elset=Square
1, 1, 2,
3, 4
*element, TYPE=DC2D3
2, 2, 5, 3
*Elset, elset=Range, generate
2, 900, 2
*Elset, elset=Both
square, RANGE,
*Solid Section, elset=Range, material="Mild steel"
*End Part
*Assembly, name=A
*Instance, name=I, part=P
*End Instance
*Node
1, 9., 9., 9.
*Surface, type=ELEMENT, name=7
I.Square, S4
*End Assembly
)";

const std::string unv = R"(    -1
  2411
         1         0         0         0
   0.0D+00   0.0D+00   0.0D+00
         2         0         0         0
   1.0D+00   0.0D+00   0.0D+00
         3         0         0         0
   1.0D+00   1.0D+00   0.0D+00
         4         0         0         0
   0.0D+00   1.0D+00   0.0D+00
        50         0         0         0
   2.5D+00   0.0D+00   0.0D+00
    -1
    -1
  2412
         1        44         2         1         7         4
         1         2         3         4
         2        41         2         1         7         3
         2        50         3
         3        11         2         1         7         2
         0         0         0
         4         1
    -1
    -1
  2467
         0         0         0         0         0         0         0         1
7
         8         3         0         0
         1         0         0         0         0         0         0         1
Mild steel
         8         2         0         0
    -1
)";

const std::string bdf = R"($ Small, large and free fields
SOL 101
CEND
BEGIN BULK
CQUAD4  1       1       1       2       3       4
ctria3,2,,2,5,3 $ Its property is 2
CBAR	3	7	4	1
GRID    1
GRID           2       0     +1.      0.      0.
GRID*   3                               1.0000000000E+001.0000000000D+00*A
*A      0.
GRID,4,,0.,.1+1,0.
GRID*,5,,25.-1,0.,+
*,0.
ENDDATA
)";

const std::string vtk = R"(# vtk DataFile Version 3.0
A title
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 5 double
0 0 0 1 0 0 1 1 0 0 1 0 2.5 0 0
CELLS 3 12
4 0 1 3 2
3 1 4 2
2 3 0
CELL_TYPES 3
8 5 3
CELL_DATA 3
SCALARS MaterialID int
LOOKUP_TABLE default
1 2 7
)";

const std::string vtu = R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1"><UnstructuredGrid>
<Piece NumberOfPoints="5" NumberOfCells="3">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">
0 0 0 1 0 0 1 1 0 0 1 0 2.5 0 0 </DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3 1 4 2 3 0 </DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">4 7 9 </DataArray>
<DataArray type="UInt8" Name="types" format="ascii">9 5 3 </DataArray></Cells>
<CellData><DataArray type="Int32" Name="gmsh:physical" format="ascii">1 2 7 </DataArray></CellData>
</Piece></UnstructuredGrid></VTKFile>
)";

struct Sample
{
  std::string extension;
  std::string content;
};

const std::vector<Sample> samples = {
#ifdef RESIDUA_WITH_VTK
    {"VTK", vtk}, {"vtu", vtu},
#endif
    {"MSH", msh}, {"SU2", su2}, {"inp", ucd}, {"INP", abaqus}, {"UNV", unv}, {"BDF", bdf}};

void expect_sample(const MeshDescription &mesh)
{
  EXPECT_EQ(mesh.dimension, 2);
  ASSERT_EQ(mesh.cells.size(), 2U);
  EXPECT_EQ(points_of(mesh, mesh.cells[0].nodes),
            (Points{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}));
  EXPECT_EQ(points_of(mesh, mesh.cells[1].nodes), (Points{{1, 0, 0}, {2.5, 0, 0}, {1, 1, 0}}));
  EXPECT_EQ(mesh.cells[1].shape, MeshDescription::Shape::simplex);
  EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"7", {{0, 0, 0}, {0, 1, 0}}}}));
}

class Formats : public ReaderTest
{
protected:
  /// The refusal of a file in which `part` is replaced.
  std::string fault(const std::string &name, const std::string &content, const std::string &part,
                    const std::string &replacement) const
  {
    return refusal(name, replaced(content, part, replacement));
  }
};

TEST_F(Formats, GiveTheSameMeshAlsoFromWindows)
{
  for (const auto &[extension, content] : samples)
  {
    SCOPED_TRACE(extension);
    expect_sample(read("a." + extension, content));
    expect_sample(read("a." + extension, "\xEF\xBB\xBF" + replaced(content, "\n", "\r\n")));
  }
}

TEST_F(Formats, RefuseCutOffFilesSilently)
{
  testing::internal::CaptureStderr();
  for (const auto &[extension, content] : samples)
  {
    // Nothing tells that a file should go on after its cells' types, or after a part or dataset.
    const std::size_t end =
        std::min({content.size() - 2, content.find("3\nCELL_DATA"), content.find("Part\n*Assembly"),
                  content.find("1\n    -1\n  2467")});
    const std::string name = "a." + extension;
    for (std::size_t size = 0; size < end; ++size)
      EXPECT_TRUE(contains(refusal(name, content.substr(0, size)), name)) << size;
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST_F(Formats, KeepMaterials)
{
  EXPECT_EQ(material_of(read("a.msh", msh), 1), "2");
  const std::string padded = "$PhysicalNames\n1\n2 2 \"steel  \"\n$EndPhysicalNames\n$Nodes";
  EXPECT_EQ(material_of(read("a.msh", replaced(msh, "$Nodes", padded)), 1), "steel");
  EXPECT_EQ(material_of(read("a.inp", ucd), 1), "2");
  EXPECT_EQ(material_of(read("a.inp", abaqus), 0), "Both");
  EXPECT_EQ(material_of(read("a.inp", abaqus), 1), "Mild steel");
  EXPECT_EQ(material_of(read("a.unv", unv), 0), "0");
  EXPECT_EQ(material_of(read("a.unv", unv), 1), "Mild steel");
  EXPECT_EQ(material_of(read("a.nas", bdf), 1), "2");
}

TEST_F(Formats, SayWhatTheySkip)
{
  using Phrases = std::vector<std::string>;
  EXPECT_EQ(read("a.msh", msh).skipped, Phrases());
  EXPECT_EQ(read("a.msh", replaced(msh, "$Elements\n3", "$Elements\n4\n4 15 2 9 1 1") +
                              "$Solver\nfast\n$EndSolver\n")
                .skipped,
            (Phrases{"physical groups of neither cells nor faces ('9')", "sections ('$Solver')"}));
  EXPECT_EQ(read("a.su2", su2 + "FFD_NBOX= 1\nFFD_NLEVEL= 1\n").skipped,
            Phrases{"keywords ('FFD_*', 'NPERIODIC')"});
  EXPECT_EQ(read("a.inp", ucd).skipped, Phrases());
  EXPECT_EQ(read("a.inp", replaced(ucd, "5 3 0", "5 4 0") + "4 1 pt 5\n1 1\nheat, K\n").skipped,
            (Phrases{"elements that are neither cells nor faces (1)",
                     "lines of data after the cells (2)"}));
  EXPECT_EQ(read("a.inp", abaqus + "*Element, type=MASS\n9, 1\n*Elset, elset=None\n"
                                   "*Surface, name=Sum, combine=union\n7\n*Step\n*End Step\n")
                .skipped,
            (Phrases{"combined, cropped or analytical surfaces ('Sum')",
                     "element sets that give no boundary or material ('None')",
                     "elements of the types ('MASS')", "keywords ('*End Step', '*Step')",
                     "reference points (1)"}));
  EXPECT_EQ(read("a.su2", su2 + "A=\nB=\nC=\nD=\nE=\nF=\nG=\nH=\nI=\n").skipped,
            Phrases{"keywords ('A', 'B', 'C', 'D', 'E', 'F', 'G', 'H' and 2 more)"});
}

TEST_F(Formats, GmshMayOpenWithComments)
{
  const std::string comments = "$Comments\n$Nodes\nby hand\n$EndComments\n\n";
  expect_sample(read("a.msh", comments + comments + msh));
  expect_sample(read("a.txt", "\xEF\xBB\xBF" + replaced(comments + msh, "\n", "\r\n")));
  EXPECT_TRUE(contains(fault("a.msh", comments + msh, "$Nodes\n5", "$Nodes\n9999"), "a.msh:10: "));
  EXPECT_TRUE(contains(refusal("a.msh", "$Comments\n" + msh), "not a Gmsh mesh"));
}

TEST_F(Formats, NameTheLineAndCauseOfAFault)
{
  EXPECT_TRUE(contains(fault("a.msh", msh, "$Nodes\n5", "$Nodes\n2000000000"), "a.msh:5: "));
  EXPECT_TRUE(contains(fault("a.msh", msh, "5 2.5", "0 2.5"), "a.msh:16: there is no node 5"));
  EXPECT_TRUE(contains(fault("a.su2", su2, "\n", "\r"), "carriage return"));
  EXPECT_TRUE(contains(refusal("a.su2", "\xFF\xFE%"), "UTF-16"));
  EXPECT_TRUE(contains(fault("a.msh", msh, "3 2 2 2 1 2 5 3", "3 7 2 2 1 1 2 3 4 5"),
                       "element 3 is a pyramid"));
  EXPECT_TRUE(contains(fault("a.su2", su2, "5 1 4 2", "5 1 5 2"), "a.su2:11: there is no point 5"));
  EXPECT_TRUE(
      contains(fault("a.su2", su2, "NELEM= 2", "NELEM= 1"), "a.su2:11: expected a keyword"));
  EXPECT_TRUE(contains(fault("a.su2", su2, "NELEM= 2", "NELEM= 99999999999"), "a.su2:12: "));
  EXPECT_TRUE(contains(fault("a.su2", su2, "5 1 4 2", "14 0 1 2 3 4"), "is a pyramid"));
  EXPECT_TRUE(contains(refusal("a.su2", "NZONE= 2\n" + su2), "several zones"));
  EXPECT_TRUE(contains(fault("a.inp", ucd, "2.5", "2,5"), "a.inp:7: expected a number"));
  EXPECT_TRUE(contains(fault("a.inp", ucd, "tri", "pyr"), "is a pyramid"));
  EXPECT_TRUE(
      contains(fault("a.inp", abaqus, "2, 5, 3", "2, 6, 3"), "a.inp:15: there is no node 6"));
  EXPECT_TRUE(contains(fault("a.inp", abaqus, "DC2D3", "C3D5"), "is a pyramid"));
  EXPECT_TRUE(contains(fault("a.inp", abaqus, ", S4", ", S5"), "no face 5"));
  EXPECT_TRUE(
      contains(fault("a.inp", abaqus, "*End Assembly", "*Instance, name=J"), "second *INSTANCE"));
  EXPECT_TRUE(contains(refusal("a.inp", "*Include, input=a.inp"), "includes itself"));
}

TEST_F(Formats, AbaqusIncludesFilesAndMovesTheInstance)
{
  folder.write("parts/shift.txt", "10., 0., 0.\n");
  const MeshDescription mesh = read(
      "a.inp", replaced(abaqus, "*End Instance", "*INCLUDE, INPUT=parts/shift.txt\n*End Instance"));
  EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"7", {{10, 0, 0}, {10, 1, 0}}}}));
}

TEST_F(Formats, UnvTakesGroupsOfNodesAndListsTheRest)
{
  const MeshDescription mesh = read("a.unv", unv + R"(    -1
   164
        -1
    -1
    -1
  2412
 9 161 1 1 7 1
 50
    -1
    -1
  2477
 3 0 0 0 0 0 0 3
floor
 7 1 0 0 7 2 0 0
 7 50 0 0
 4 0 0 0 0 0 0 1
weight
 8 9 0 0
    -1
)");
  EXPECT_EQ(boundaries_of(mesh).at("floor"),
            (std::set<Coordinates>{{0, 0, 0}, {1, 0, 0}, {2.5, 0, 0}}));
  EXPECT_EQ(mesh.skipped,
            (std::vector<std::string>{"datasets ('164')", "elements of the types ('161')",
                                      "groups that give no boundary or material ('weight')"}));
}

TEST_F(Formats, UnvRefusesFaultyRecords)
{
  EXPECT_TRUE(
      contains(fault("a.unv", unv, "50         3", "51 3"), "a.unv:19: there is no node 51"));
  EXPECT_TRUE(
      contains(fault("a.unv", unv, "8         2", "8 6"), "a.unv:31: there is no element 6"));
  EXPECT_TRUE(contains(fault("a.unv", unv, " 44 ", " 46 "), "a.unv:16: element 1 has the type 46"));
  EXPECT_TRUE(
      contains(fault("a.unv", unv, "44         2         1         7         4", "312 2 1 7 5"),
               "is a pyramid"));
  EXPECT_TRUE(contains(refusal("a.unv", unv.substr(0, unv.size() - 7)), "cut off"));
  EXPECT_TRUE(contains(refusal("a.unv", su2), "a.unv:1: expected the -1"));
}

TEST_F(Formats, NastranIncludesFilesAndListsOtherCards)
{
  folder.write("parts/first.dat", "GRID    1\nMAT1,1,2.+5\n");
  const MeshDescription mesh =
      read("a.bdf", replaced(bdf, "GRID    1", "INCLUDE 'parts/first.dat'"));
  expect_sample(mesh);
  EXPECT_EQ(mesh.skipped,
            (std::vector<std::string>{"cards ('MAT1')", "sections ('case control')"}));
}

TEST_F(Formats, NastranRefusesFaultyCards)
{
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "2,5,3", "2,6,3"), "a.bdf:6: there is no node 6"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "ctria3,2,,2,5,3", "ctria6,2,,2,5,3,1"), "lacks nodes"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "ctria3", "CPYRAM"), "element 2 is a pyramid"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "GRID,4,", "GRID,4,8"),
                       "a.bdf:12: nodes in the coordinate system 8"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "GRID,4,", "GRID,3,"), "node 3 is defined twice"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "GRID    1", "GRID 1 0 0. 0. 0."), "8 columns"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "ENDDATA", "BEGIN SUPER=2"), "no ENDDATA"));
  EXPECT_TRUE(contains(fault("a.bdf", bdf, "ENDDATA", "BEGIN SUPER=2\nENDDATA"), "several parts"));
  EXPECT_TRUE(contains(refusal("a.bdf", "INCLUDE a.bdf"), "includes itself"));
}

TEST_F(Formats, ThatCannotBeReadComeWithAdvice)
{
  for (const char *const name : {"a.msh", "a.CAS", "a.cas.gz", "a.cas.h5", "a.msh.h5"})
    EXPECT_TRUE(contains(refusal(name, "\n(0 \"A comment\")\n(2 2)\n"),
                         "Fluent, which cannot be read. Export the mesh as CGNS"));
  EXPECT_TRUE(contains(refusal("a.med", "\x89HDF"), "from Salome as UNV"));
#ifndef RESIDUA_WITH_VTK
  for (const char *const name : {"a.vtu", "a.cgns", "a.exo"})
    EXPECT_TRUE(contains(refusal(name, ""), "libvtk9-dev"));
#endif
}

#ifdef RESIDUA_WITH_VTK
TEST_F(Formats, VtkRefusesFaultyCells)
{
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "8 5 3", "14 5 3"), "is a pyramid"));
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "8 5 3", "12 5 3"), "cell 0 has the VTK type 12"));
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "3 1 4 2", "3 1 9 2"), "cell 1 has the point 9"));
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "3 1 4 2", "3000000 1 4 2"), "a.vtk:7: "));
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "POINTS 5", "POINTS 2000000000"), "a.vtk:5: "));
  EXPECT_TRUE(contains(fault("a.vtk", vtk, "1 2 7", "1 2"), "cut off"));
  EXPECT_TRUE(contains(fault("a.vtu", vtu, "4 7 9", "7 4 9"), "a.vtu"));
  EXPECT_TRUE(contains(fault("a.vtu", vtu, "1 2 7", "1 2"), "a value for each cell"));
}

TEST_F(Formats, VtkFindsMaterialsAndListsOtherArrays)
{
  for (const char *const name : {"mat_id", "MaterialIds", "subdomain_id", "tetgen:ref"})
    EXPECT_EQ(material_of(read("a.vtk", replaced(vtk, "MaterialID", name)), 1), "2");
  const MeshDescription mesh =
      read("a.vtk", replaced(vtk, "MaterialID", "mat_id") +
                        "FIELD more 1\nmaterial 1 3 double\n0.5 1.5 1\nPOINT_DATA 5\n"
                        "FIELD more 1\nheat 1 5 double\n1 2 3 4 5\n");
  EXPECT_EQ(material_of(mesh, 1), "2");
  EXPECT_EQ(mesh.skipped,
            (std::vector<std::string>{"cell arrays ('material')", "point arrays ('heat')"}));
  EXPECT_TRUE(contains(read("a.vtk", replaced(vtk, "MaterialID", "stuff")).skipped.at(0),
                       "one named MaterialID would give materials ('stuff')"));
}

TEST_F(Formats, VtkLeavesOutGhostCells)
{
  const MeshDescription mesh =
      read("a.vtu",
           replaced(vtu, "</CellData>",
                    R"(<DataArray type="UInt8" Name="vtkGhostType" format="ascii">0 1 0 </DataArray>
                  </CellData>)"));
  EXPECT_EQ(mesh.cells.size(), 1U);
  EXPECT_EQ(mesh.skipped, std::vector<std::string>{"ghost cells (1)"});
}

TEST_F(Formats, VtkReadsBinaryFiles)
{
  const auto big_endian = [](const auto &numbers)
  {
    std::string bytes;
    for (const auto number : numbers)
    {
      std::string own(sizeof(number), ' ');
      std::memcpy(own.data(), &number, own.size());
      bytes.append(own.rbegin(), own.rend());
    }
    return bytes;
  };
  std::string file = replaced(vtk, "ASCII", "BINARY");
  file = replaced(file, "0 0 0 1 0 0 1 1 0 0 1 0 2.5 0 0",
                  big_endian(std::vector<double>{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2.5, 0, 0}));
  file = replaced(file, "4 0 1 3 2\n3 1 4 2\n2 3 0",
                  big_endian(std::vector{4, 0, 1, 3, 2, 3, 1, 4, 2, 2, 3, 0}));
  file = replaced(file, "8 5 3", big_endian(std::vector{8, 5, 3}));
  file = replaced(file, "1 2 7", big_endian(std::vector{1, 2, 7}));
  expect_sample(read("a.vtk", file));
  EXPECT_TRUE(contains(refusal("a.vtk", file.substr(0, file.size() - 3)), "cut off"));
}

TEST_F(Formats, VtkReadsLagrangeCells)
{
  expect_affine_cells(read("a.vtk", vtk.substr(0, vtk.find("POINTS")) + R"(POINTS 10 double
0 0 0 3 0 0 0 3 0 1 0 0 2 0 0 2 1 0 1 2 0 0 2 0 0 1 0 1 1 0
CELLS 1 11
10 0 1 2 3 4 5 6 7 8 9
CELL_TYPES 1
69
)"),
                      3);
}
#endif
} // namespace
} // namespace residua
