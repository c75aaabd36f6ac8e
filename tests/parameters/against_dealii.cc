#include "parameters/parameter_file.h"

#include <deal.II/base/parameter_handler.h>
#include <gtest/gtest.h>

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
