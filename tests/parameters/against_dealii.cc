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
