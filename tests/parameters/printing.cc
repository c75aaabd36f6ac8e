#include "parameters/parameter_file.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <nlohmann/json.hpp>

using namespace residua;

namespace
{
/// Reads a mesh section in which `File` and `Generator` exclude each other.
ParameterFile read(const std::string &path)
{
  ParameterFile file(path);
  Parameters mesh = file.root().subsection("Mesh");
  mesh.file("File", "A mesh file.");
  mesh.choice("Generator", {"box", "ball"}, "A built-in mesh.");
  mesh.formula("Mask", "x < 0 || y < 0", "The cells to keep.");
  mesh.number("Scale", 1. / 3., "A factor.");
  if (mesh.is_set("File") && mesh.is_set("Generator"))
    mesh.reject("File", "it excludes Generator.");
  file.finish();
  return file;
}

class Printing : public testing::Test
{
protected:
  const ScratchFolder folder;
  const std::string mesh = folder.write("run #1/a.msh", "");
  const ParameterFile file =
      read(folder.write("run #1/case.prm", "subsection Mesh\nset File = a.msh\nend"));
};
} // namespace

TEST_F(Printing, RepeatsTheRunFromAnotherFolder)
{
  const std::string printed = file.print(ParameterFile::Format::prm);
  const ParameterFile repeat = read(folder.write("output/parameters.prm", printed));
  EXPECT_EQ(repeat.print(ParameterFile::Format::prm), printed);
  EXPECT_EQ(repeat.root().subsection("Mesh").file("File", ""), mesh);
  EXPECT_EQ(repeat.root().subsection("Mesh").number("Scale", 0., ""), 1. / 3.);
}

TEST_F(Printing, WritesJson)
{
  const auto tree = nlohmann::json::parse(file.print(ParameterFile::Format::json));
  EXPECT_EQ(tree["Dimension"]["value"], "2");
  EXPECT_EQ(tree["Mesh"]["File"]["value"], mesh);
  EXPECT_EQ(tree["Mesh"]["File"]["documentation"], "A mesh file.");
}

TEST_F(Printing, JsonReadsBackWithItsDefaultsUnset)
{
  const std::string printed = file.print(ParameterFile::Format::json);
  const ParameterFile repeat = read(folder.write("output/parameters.json", printed));
  EXPECT_EQ(repeat.print(ParameterFile::Format::json), printed);
  EXPECT_FALSE(repeat.root().subsection("Mesh").is_set("Generator"));
  EXPECT_TRUE(repeat.warnings().empty());
}

TEST_F(Printing, WritesMarkdown)
{
  EXPECT_TRUE(contains(file.print(ParameterFile::Format::markdown),
                       "| `Mask` | `x < 0 \\|\\| y < 0` | one formula | The cells to keep. |\n"));
}

TEST_F(Printing, DescribesOneSection)
{
  EXPECT_TRUE(contains(ParameterFile::describe(file.root().subsection("Mesh")),
                       "  Generator = box\n      A built-in mesh. (one of box, ball)\n"));
}
