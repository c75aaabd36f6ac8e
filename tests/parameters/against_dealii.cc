#include "parameters/parameter_file.h"
#include "support/input_error.h"

#include <deal.II/base/parameter_handler.h>
#include <gtest/gtest.h>

#include <sstream>

using namespace residua;

namespace
{
using Values = std::map<std::string, std::string>;

constexpr std::array<const char *, 4> keys = {"Name", "Exact solution", "Source", "Unset"};

constexpr const char *sample = R"(# A comment that goes on \
set Dimension = 1
SET Dimension = 3   # why not

subsection   Equation
	set Name = heat
  set Exact solution = x == 1 ? \
                           2 :  3\
                           4
END
subsection Equation
  set Name=poisson
  set Source =
end
)";

Values read_with_dealii(const std::string &text)
{
  dealii::ParameterHandler handler;
  handler.declare_entry("Dimension", "2");
  handler.declare_entry("Tables", "");
  handler.declare_entry("Definitions", "");
  handler.enter_subsection("Equation");
  for (const char *const key : keys)
    handler.declare_entry(key, "default");
  handler.leave_subsection();
  handler.parse_input_from_string(text);

  Values values = {{"Dimension", handler.get("Dimension")}};
  for (const char *const key : keys)
    values[key] = handler.get({"Equation"}, key);
  return values;
}
} // namespace

TEST(Json, AValueHoldsEvenIfItIsTheFilesDefault)
{
  dealii::ParameterHandler handler;
  handler.declare_entry("Dimension", "3");
  handler.enter_subsection("Equation");
  handler.declare_entry("Exact solution", "x");
  handler.declare_entry("Source", "");
  handler.declare_entry("Nmae", "heat");
  handler.leave_subsection();
  std::ostringstream json;
  handler.print_parameters(json, dealii::ParameterHandler::JSON);

  const ParameterFile file = ParameterFile::from_text(json.str());
  Parameters equation = file.root().subsection("Equation");
  EXPECT_EQ(file.root().dimension(), 3);
  EXPECT_EQ(equation.text("Exact solution", "", ""), "x");
  EXPECT_TRUE(equation.is_set("Exact solution"));
  EXPECT_EQ(equation.text("Source", "0", ""), "");
  EXPECT_EQ(equation.text("Name", "poisson", ""), "poisson");
  file.finish();
  ASSERT_EQ(file.warnings().size(), 1U);
  EXPECT_TRUE(contains(file.warnings()[0], "Equation/Nmae: it has no effect"));
  EXPECT_TRUE(contains(file.warnings()[0], "Did you mean 'Name'?"));
}

TEST(Syntax, AgreesWithParameterHandler)
{
  const ParameterFile file = ParameterFile::from_text(sample);
  Values values = {{"Dimension", std::to_string(file.root().dimension())}};
  for (const char *const key : keys)
    values[key] = file.root().subsection("Equation").text(key, "default", "Some words.");
  file.finish();

  EXPECT_EQ(values, read_with_dealii(sample));
  EXPECT_EQ(values, read_with_dealii(file.print(ParameterFile::Format::prm)));
}

TEST(Xml, BothOfParameterHandlersFormsAreRead)
{
  dealii::ParameterHandler handler;
  handler.declare_entry("Dimension", "2");
  handler.enter_subsection("Boundary 2nd, wall");
  handler.declare_entry("Value", "0");
  handler.set("Value", "x < 1 && y > 0 ? 2 : 3");
  handler.leave_subsection();
  for (const auto style : {dealii::ParameterHandler::XML, dealii::ParameterHandler::ShortXML})
  {
    std::ostringstream xml;
    handler.print_parameters(xml, style);
    const ParameterFile file = ParameterFile::from_text(xml.str());
    EXPECT_EQ(file.root().subsection("Boundary 2nd, wall").text("Value", "", ""),
              handler.get({"Boundary 2nd, wall"}, "Value"));
    file.finish();
  }
}

TEST(Xml, HasPatternsForTheGuiUnlessANumberIsAFormula)
{
  const ParameterFile file = ParameterFile::from_text("set Cells = 2*3");
  file.root().integer("Cells", 1, 1, 9, "");
  file.root().choice("Shape", {"box", "simplex"}, "");
  const std::string xml = file.print(ParameterFile::Format::xml);
  EXPECT_TRUE(contains(xml, dealii::Patterns::Integer(1, 3).description()));
  EXPECT_TRUE(contains(xml, dealii::Patterns::Selection("box|simplex").description()));
  EXPECT_FALSE(contains(xml, "1...9"));
}

TEST(Xml, FaultsHaveTheirLines)
{
  for (const auto &[body, message] : std::map<std::string, std::string>{
           {"<Dimension>\n<value>4</value></Dimension>", "case.prm:3: Dimension: "},
           {"<Mesh>\n<Cells>2</Cels></Mesh>", "case.prm:3: broken XML"},
           {"<Mesh>stray<Cells>2</Cells></Mesh>",
            "case.prm:2: the text 'stray' belongs to no key."},
           {"<Dimensoin>2</Dimensoin>", "case.prm:2: unknown key 'Dimensoin'"}})
    EXPECT_TRUE(contains(input_error_of(
                             [&, &text = body] {
                               ParameterFile::from_text("<ParameterHandler>\n" + text +
                                                        "</ParameterHandler>")
                                   .finish();
                             }),
                         message));
  EXPECT_TRUE(
      contains(input_error_of([] { ParameterFile::from_text("<html/>"); }), "<ParameterHandler>"));
}
