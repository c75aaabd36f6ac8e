#include "parameters/parameter_file.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

using namespace residua;

namespace
{
std::string syntax_error(const std::string &text, const std::vector<std::string> &overrides = {})
{
  return input_error_of([&] { ParameterFile::from_text(text, "case.prm", overrides).finish(); });
}
} // namespace

TEST(Syntax, TakesAByteOrderMarkAndAnyLineEnd)
{
  for (const std::string end : {"\n", "\r\n", "\r"})
  {
    std::string text = "\xEF\xBB\xBF";
    for (const char *const line : {"", "set\tA  a = 1 + \\", " 2", "set B = no. \\#1 # comment"})
      text += line + end;
    Parameters root = ParameterFile::from_text(text).root();
    EXPECT_EQ(root.number("A a", 0., ""), 3.);
    EXPECT_EQ(root.text("B", "", ""), "no. #1");
    EXPECT_EQ(root.location("A a").line, 2U);
    EXPECT_EQ(root.location("B").line, 4U);
  }
}

TEST(Syntax, NamesTheBrokenLine)
{
  EXPECT_EQ(syntax_error("\nsubsection Mesh\n"), "case.prm:2: section 'Mesh' has no 'end'.");
  EXPECT_EQ(syntax_error("end"), "case.prm:1: 'end' without a 'subsection'.");
  EXPECT_TRUE(contains(syntax_error("set Degree 2"), "case.prm:1: expected 'set Key = value'"));
  EXPECT_TRUE(contains(syntax_error("subsektion Mesh"), "Did you mean 'subsection'?"));
  EXPECT_TRUE(contains(syntax_error("Degree = 2"), "A line starts with 'set'"));
  EXPECT_TRUE(contains(syntax_error(std::string("set A = \0", 9)), "no text"));
  EXPECT_EQ(syntax_error("", {"Degree"}), "--set 'Degree': expected 'Section/Key=value'.");
}

TEST(Syntax, OverridesWinAndMayOpenSections)
{
  Parameters root = ParameterFile::from_text("set Dimension = 1\nsubsection Boundary b\nend",
                                             "case.prm", {"Dimension=3", "Boundary a / K = 1/2==1"})
                        .root();
  EXPECT_EQ(root.dimension(), 3);
  EXPECT_EQ(root.location("Dimension").text(), "--set 'Dimension=3'");
  EXPECT_EQ(root.subsection_family("Boundary"), (std::vector<std::string>{"b", "a"}));
  EXPECT_EQ(root.subsection("Boundary a").text("K", "", ""), "1/2==1");
}

TEST(Syntax, FindsFilesBesideTheFileThatNamesThem)
{
  const ScratchFolder folder;
  const std::string mesh = folder.write("parts/a b.msh", "");
  const std::string part = folder.write("parts/mesh.prm", "\nset File = a b.msh");
  const ParameterFile file(folder.write("case.prm", "subsection Mesh\ninclude parts/mesh.prm\nend"),
                           {"Other=parts/../parts/a b.msh"});
  Parameters section = file.root().subsection("Mesh");
  EXPECT_EQ(section.file("File", ""), mesh);
  EXPECT_EQ(section.location("File").text(), part + ":2");
  EXPECT_EQ(file.root().file("Other", ""), mesh);
}

TEST(Syntax, RefusesMissingAndCircularFiles)
{
  const ScratchFolder folder;
  const auto error_in = [](const std::string &path)
  { return input_error_of([&] { const ParameterFile file(path); }); };
  EXPECT_TRUE(contains(error_in(folder.write("loop.prm", "include loop.prm")), "include itself"));
  EXPECT_TRUE(contains(error_in(folder.path() / "lop.prm"), "Did you mean 'loop.prm'?"));
  EXPECT_TRUE(contains(error_in(folder.path()), "is a folder"));
  EXPECT_TRUE(contains(error_in(folder.write("a.prm", "\ninclude absent")), "a.prm:2: the file"));
}
