#include "parameters/parameter_file.h"
#include "support/input_error.h"

#include <cmath>
#include <functional>

using namespace residua;

namespace
{
using Read = std::function<void(Parameters &)>;

std::string faults_in(const std::string &text, const Read &read)
{
  const ParameterFile file = ParameterFile::from_text(text);
  Parameters root = file.root();
  read(root);
  return input_error_of([&] { file.finish(); });
}

void read_case(Parameters &root)
{
  root.subsection("Mesh").integer("Refinements", 0, 0, 9, "");
  Parameters adaptivity = root.subsection("Adaptivity");
  adaptivity.positive("Tolerance", 1., "");
  for (const std::string &name : root.subsection_family("Boundary"))
    root.subsection("Boundary " + name).formula("Value", "0", "");
  if (!adaptivity.is_set("Tolerance"))
    adaptivity.reject("Tolerance", "it is needed.");
}
} // namespace

TEST(Parameters, ReadsEveryKindOfValue)
{
  const ParameterFile file = ParameterFile::from_text(R"(
    set Dimension   = 3
    set Definitions = a = 4; b = a/2;
    set Number      = b*pi
    set Integer     = 0.3/0.1
    set Flag        = false
    set Step        = 1/a
    set Corner      = max(1, b), 3, -a
    set Cells       = 5
    set Points      = 1, 2, 3; 4, 5, 6
    set Names       = left, far   field
    set Option      = two
    set Velocity    = x; y; a*z
    set Value       = exact)");
  Parameters root = file.root();
  EXPECT_EQ(root.dimension(), 3);
  EXPECT_EQ(root.number("Number", 0., ""), 2. * M_PI);
  EXPECT_EQ(root.integer("Integer", 0, 0, 9, ""), 3);
  EXPECT_FALSE(root.flag("Flag", true, ""));
  EXPECT_EQ(root.positive_or_auto("Step", ""), 0.25);
  EXPECT_EQ(root.integer_or_auto("Levels", 1, 9, ""), std::nullopt);
  EXPECT_EQ(root.per_direction("Corner", 0., ""), (std::vector{2., 3., -4.}));
  EXPECT_EQ(root.per_direction("Cells", 1., ""), (std::vector{5., 5., 5.}));
  EXPECT_EQ(root.points("Points", "").at(1), (std::vector{4., 5., 6.}));
  EXPECT_EQ(root.names("Names", "", ""), (std::vector<std::string>{"left", "far field"}));
  EXPECT_EQ(root.option<int>("Option", {{"one", 1}, {"two", 2}}, ""), 2);
  EXPECT_EQ(root.formula("Velocity", "0", "", {{1, 3}}).size(), 3U);
  EXPECT_EQ(root.formula("Exact solution", "", "").size(), 0U);
  EXPECT_FALSE(root.formula_or("exact", "Value", "0", "").has_value());
  EXPECT_NO_THROW(file.finish());
}

TEST(Parameters, KeepsTheFirstDeclaration)
{
  Parameters root = ParameterFile::from_text("").root();
  EXPECT_EQ(root.number("Key", 0.1, ""), 0.1);
  EXPECT_EQ(root.number("Key", 7., ""), 0.1);
}

TEST(Parameters, RecordsBadValuesAndGivesStandIns)
{
  struct Slip
  {
    std::string value;
    Read read;
    std::string cause;
  };
  const Read positive = [](Parameters &p) { EXPECT_EQ(p.positive("K", 2., ""), 2.); };
  const Read integer = [](Parameters &p) { EXPECT_EQ(p.integer("K", 2, 1, 9, ""), 2); };
  const Read formula = [](Parameters &p) {
    EXPECT_EQ(p.formula_or("exact", "K", "0; 0", "", {{2, 4}}).value_or(Formula()).size(), 2U);
  };
  const std::vector<Slip> slips = {
      {"", positive, "the value is empty"},
      {"-1", positive, "a positive number"},
      {"0,5", positive, "decimal mark"},
      {"1/0", positive, "not a finite number"},
      {"sqrt(-1)", positive, "not a finite number"},
      {"x", positive, "neither position nor time"},
      {"2.5", integer, "a whole number from 1 to 9"},
      {"1e30", integer, "a whole number from 1 to 9"},
      {"x", formula, "2 or 4 formulas separated by ';', but 'x' has 1"},
      {"exakt", formula, "Did you mean 'exact'?"},
      {"nx; ny", formula, "only on a boundary"},
      {"auot", [](Parameters &p) { p.positive_or_auto("K", ""); }, "Did you mean 'auto'?"},
      {"maybe", [](Parameters &p) { p.flag("K", true, ""); }, "'true', 'false'"},
      {"1, 2, 3", [](Parameters &p) { p.per_direction("K", 0., ""); }, "one per direction"},
      {"1, 2; 3", [](Parameters &p) { p.points("K", ""); }, "found '3'"},
      {"absent.msh", [](Parameters &p) { p.file("K", ""); }, "absent.msh' does not exist"}};
  for (const auto &[value, read, cause] : slips)
  {
    const std::string message = faults_in("\nset K = " + value, read);
    EXPECT_TRUE(contains(message, "case.prm:2: K: "));
    EXPECT_TRUE(contains(message, cause));
  }
}

TEST(Parameters, ReportsUnknownNamesTogetherAndWithoutRejections)
{
  EXPECT_EQ(
      faults_in("set Refinements = 1\n"
                "subsection Boundry left\n  set Value = 1\nend\n"
                "subsection Adaptivity\n  set Tolerence = 1\nend\n"
                "subsection Boundary top\n  set Value = 1 +\nend\n",
                read_case),
      "case.prm:1: unknown key 'Refinements' at the top level. It belongs in section 'Mesh'.\n"
      "case.prm:2: unknown section 'Boundry left' at the top level. Did you mean "
      "'Boundary left'?\n"
      "case.prm:6: unknown key 'Tolerence' in section 'Adaptivity'. Did you mean "
      "'Tolerance'?\n"
      "case.prm:9: Boundary top/Value: a value is missing at the end of '1 +'.");
}

TEST(Parameters, PlacesARejectionAtItsSection)
{
  EXPECT_EQ(faults_in("\nsubsection Adaptivity\nend", read_case),
            "case.prm:2: Adaptivity/Tolerance: it is needed.");
  EXPECT_EQ(faults_in("", read_case), "case.prm: Adaptivity/Tolerance: it is needed.");
}

TEST(Parameters, ReportsAFaultOnce)
{
  const Read read_twice = [](Parameters &root)
  {
    root.number("Uses a", 0., "");
    root.positive("K", 1., "");
    root.positive("K", 1., "");
    root.reject("K", "the stand-in does not fit.");
  };
  EXPECT_EQ(faults_in("set Definitions = a = 1 +\nset Uses a = a\nset K = 0", read_twice),
            "case.prm:1: Definitions: a value is missing at the end of 'a = 1 +'.\n"
            "case.prm:3: K: expected a positive number, but found '0'.");
}
