#include "run_case.h"
#include "simulation/simulation.h"
#include "support/input_error.h"

#include <boost/algorithm/string.hpp>

using namespace residua;

namespace
{
const std::string plain = R"(set Dimension = 2
subsection Mesh
  set Generator = box
  set Lower corner = -1, 0
end
subsection Equation
  set Name = convection-diffusion
  set Form = advective
  set Diffusivity = 1e-3
  set Source = x^2 - y
end
subsection Boundary default
  set Type = dirichlet
end
)";

std::string changed(const std::string &part, const std::string &replacement)
{
  EXPECT_TRUE(contains(plain, part));
  return boost::replace_all_copy(plain, part, replacement);
}

std::string in_utf16(const std::string &ascii, const bool is_little)
{
  std::string text = is_little ? "\xFF\xFE" : "\xFE\xFF";
  for (const char c : ascii)
    text += is_little ? std::string{c, '\0'} : std::string{'\0', c};
  return text;
}

/// With the warnings.
std::string description(const std::string &text, const Settings &settings = {})
{
  Case input(ParameterFile::from_text(text, "case.prm", settings));
  Timers timers;
  return Simulation(input, Communicator(MPI_COMM_SELF), timers).description();
}

std::string refusal(const std::string &text, const Settings &settings = {})
{
  return input_error_of([&] { description(text, settings); });
}

TEST(Typing, EveryWayGivesTheSameResult)
{
  const double expected = run_text(plain)["/integrals/u"];
  const std::string json = R"({"Mesh": {"Generator": "box", "Lower_20corner": {"value": "-1, 0"}},
    "Equation": {"Name": "convection-diffusion", "Form": "advective", "Diffusivity": 1e-3, "Source": "x^2 - y"},
    "Boundary default": {"Type": "dirichlet"}})";
  const Case read(ParameterFile::from_text(plain));
  for (const std::string &text : {"\xEF\xBB\xBF" + plain,
                                  in_utf16(plain, true),
                                  in_utf16(changed("\n", "\r\n"), false),
                                  "# Dolej\x9A\xED\n" + changed(" = ", "\xA0=\xA0"),
                                  changed("\n", "\r"),
                                  changed(" ", "\t"),
                                  changed(" ", "\u00A0"),
                                  changed("-", "\u2212"),
                                  changed("x^2 - y", "\"x^2 - y\""),
                                  changed("= box", "= 'box'"),
                                  changed("Lower corner", "LOWER Corner"),
                                  changed("advective", "Advective"),
                                  changed("dirichlet", "DIRICHLET"),
                                  changed("subsection Equation", "Subsection equation"),
                                  changed("1e-3", "1d-3"),
                                  changed("^", "**"),
                                  boost::trim_copy(plain),
                                  json,
                                  read.file.print(ParameterFile::Format::json),
                                  read.file.print(ParameterFile::Format::prm)})
  {
    EXPECT_EQ(run_text(text)["/integrals/u"], expected) << text;
    EXPECT_FALSE(contains(description(text), "Warning"));
  }
}

TEST(Typing, ADecimalCommaIsNamed)
{
  for (const char *setting :
       {"Equation/Diffusivity=0,5", "Adaptivity/Tolerance=1,5e-3", "Definitions=a=2,5"})
    EXPECT_TRUE(contains(refusal(plain, {setting}), "decimal"));
}

TEST(Typing, IdleAndRepeatedKeysGetAWarning)
{
  EXPECT_TRUE(
      contains(description(plain + "set Dimension = 2"), "case.prm:15: Dimension is set twice"));
  for (const std::string key : {"Adaptivity/Tolerance", "Time/End time", "Output/Interval"})
    EXPECT_TRUE(contains(description(plain, {key + "=0.3"}), "Warning: --set '" + key));
}

TEST(Typing, AllErrorsComeTogether)
{
  const std::string message =
      refusal("set Dimensio = 2\nsubsection Mesh\nset Generator = bocks\nend\nsubsection Equation\n"
              "set Source = sin(x\nDiffusivity = 2\nend\nsubsection Discretization\nset Degree = "
              "2.5\nend\n");
  for (const char *place :
       {"case.prm:1:", "case.prm:3:", "case.prm:6:", "case.prm:7:", "case.prm:10:"})
    EXPECT_TRUE(contains(message, place));
}

TEST(Typing, AWrongChoiceIsOneError)
{
  const std::string message =
      input_error_of([] { run_shipped("euler/sod.prm", {"Boundary default/Type=slipwall"}); });
  EXPECT_TRUE(contains(message, "Did you mean 'slip-wall'?"));
  EXPECT_FALSE(contains(message, "Value"));
}

TEST(Typing, FormulasAreTriedAtTheStart)
{
  for (const std::string setting :
       {"Equation/Source=sqrt(x)", "Equation/Diffusivity=x", "Boundary default/Value=log(x)",
        "Equation/Initial condition=1/(x > 0)", "Equation/Velocity=1; asin(2*y)"})
  {
    const std::string message = refusal(plain, {setting});
    EXPECT_TRUE(contains(message, setting));
    EXPECT_TRUE(contains(message, "at ("));
  }
}

TEST(Typing, LimitsAreStated)
{
  std::string chain = "Definitions=a0=x";
  for (int i = 1; i < 2100; ++i)
    chain += ";a" + std::to_string(i) + "=sin(a" + std::to_string(i - 1) + ")";
  for (const auto &[setting, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Mesh/Refinements=25", "GB of memory"},
           {"Mesh/Cells=1000000", "cells"},
           {"Equation/Source=" + std::string(1000, '(') + "x" + std::string(1000, ')'), "nesting"},
           {"Equation/Source=" + std::string(300000, '1'), "200,000"},
           {chain, "2,000"}})
    EXPECT_TRUE(contains(refusal(plain, {setting}).substr(0, 1000), cause));
  EXPECT_NE(refusal(plain, {"Mesh/Refinements=30"}), "");
  EXPECT_TRUE(contains(refusal(std::string(5'000'000, '#')), "4 MB"));
}

TEST(Typing, DefinitionsAreSharedNotExpanded)
{
  std::string doubling = "Definitions=a0=x";
  for (int i = 1; i <= 100; ++i)
    doubling += ";a" + std::to_string(i) + "=(a" + std::to_string(i - 1) + "+a" +
                std::to_string(i - 1) + ")/2";
  EXPECT_LT(run_settings(manufactured(2, "a100^2", {doubling}))["/errors/u/L2"], 1e-10);
}
} // namespace
