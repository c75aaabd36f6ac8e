#include "base/text.h"
#include "run_case.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>

namespace
{
const auto stored = read_columns(TEST_FILES "/shipped_cases.csv");

TEST(ShippedCases, AllHaveStoredValues)
{
  std::set<std::string> files;
  for (const auto &entry : std::filesystem::recursive_directory_iterator(PARAMETER_FILES))
    if (entry.path().extension() == ".prm")
      files.insert(entry.path().lexically_relative(PARAMETER_FILES));
  EXPECT_EQ(files, std::set(stored.at("case").begin(), stored.at("case").end()));
}

TEST(ShippedCases, KeepTheirStoredValues)
{
  for (std::size_t i = 0; i < stored.at("case").size(); ++i)
  {
    const auto field = [&](const std::string &column) { return stored.at(column)[i]; };
    const double value =
        run_shipped(field("case"), residua::split(field("settings"), ';'))[field("member")];
    EXPECT_NEAR(value / std::stod(field("value")), 1., std::stod(field("tolerance")))
        << fmt::format("{} now gives {:.15g}", field("case"), value);
  }
}

/// The integral is the energy of this much-studied problem, 0.2140758036.
TEST(ShippedCases, TheTutorialGivesItsValue)
{
  const std::string page = read_file(PARAMETER_FILES "/../doc/tutorial.md");
  const std::size_t start = page.find("subsection");
  EXPECT_NEAR(run_text(page.substr(start, page.find("```", start) - start))["/integrals/u"],
              0.2140758, 1e-7);
}

TEST(ShippedCases, AllRunToTheirEnds)
{
  if (!runs_long_cases())
    GTEST_SKIP() << "This is among the long cases.";
  for (const std::string &name : stored.at("case"))
    EXPECT_EQ(run_shipped(name).status, "done") << name;
}
} // namespace
