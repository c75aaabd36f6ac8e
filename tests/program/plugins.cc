#include "program.h"

namespace
{
std::string with_library(const std::string &fault)
{
  return "heat/time_dg_1.prm --set Study/Refine=none --set Dimension=2 --set Mesh/Cells=4 --set "
         "Discretization/Degree=1 "
         "--set 'Time/End time=1' --set Output/Postprocessors=faulty "
         "--set 'Plugin libraries=" FAULTY_PLUGINS "/libfaulty_" +
         fault + ".so' ";
}

TEST_F(Program, ExplainsEachFaultyPluginLibrary)
{
  for (const auto &[fault, cause] : {std::pair("SYMBOL", "undefined symbol nowhere_defined(int)"),
                                     {"VERSION", "for interface version 999"},
                                     {"WIDTH", "with SIMD width 1,"},
                                     {"DEAL_II", "needs the deal.II build libdeal.ii.so.0"}})
  {
    const Result result = run(with_library(fault), 2);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(contains(result.errors, cause));
    EXPECT_EQ(result.errors.find("Error"), result.errors.rfind("Error"));
  }
  folder.write("half.so", read_file(FAULTY_PLUGINS "/libfaulty_NONE.so").substr(0, 5000));
  EXPECT_TRUE(contains(run("poisson/peak.prm --set 'Plugin libraries=half.so'").errors, "cut off"));
}

TEST_F(Program, ListsWhereItSoughtAPlugin)
{
  setenv("RESIDUA_PLUGIN_PATH", "/first:" FAULTY_PLUGINS, 1);
  const Result absent = run("poisson/peak.prm --set 'Plugin libraries=absent.so'");
  const Result found = run("poisson/peak.prm --check --set 'Plugin libraries=libfaulty_NONE.so'");
  unsetenv("RESIDUA_PLUGIN_PATH");
  EXPECT_TRUE(contains(absent.errors, "poisson/absent.so"));
  EXPECT_TRUE(contains(absent.errors, "/first/absent.so"));
  EXPECT_EQ(found.status, 0) << found.errors;
}

TEST_F(Program, AnExceptionOnOneRankEndsAllWithOneMessage)
{
  EXPECT_TRUE(contains(run(with_library("NONE") + "--set Output/Fault=start").errors,
                       "plugin 'faulty' failed to start: no start today"));
  for (const auto &[fault, cause] :
       {std::pair("number", "no std::exception"), {"failure", "half way is enough"}})
    for (const int ranks : {1, 2})
    {
      const Result result = run(with_library("NONE") + "--set Output/Fault=" + fault, ranks);
      EXPECT_EQ(result.status, 1);
      EXPECT_TRUE(contains(result.errors, cause));
      EXPECT_EQ(result.errors.find("Error"), result.errors.rfind("Error"));
    }
}

TEST_F(Program, ANewPluginOverwritesNothing)
{
  EXPECT_EQ(run("--new-plugin flux mine").status, 0);
  EXPECT_TRUE(contains(run("--new-plugin equation mine").errors, "exists already"));
  EXPECT_TRUE(contains(run("--new-plugin equation heat").errors, "is taken"));
  EXPECT_TRUE(contains(run("--new-plugin equaton other").errors, "Did you mean 'equation'"));
  EXPECT_TRUE(contains(run("--new-plugin equation ../other").errors, "is no name"));
}
} // namespace
