#include "program.h"
#include "support/vtk_output.h"

namespace
{
class ExtraFields : public Program
{
protected:
  /// u = (x + 2 y) t, on a mesh that is split as the time passes.
  void SetUp() override
  {
    folder.write("case.prm", R"(
      subsection Equation
        set Diffusivity = 3
        set Exact solution = (x + 2*y) * t
        set Source = manufactured
      end
      subsection Boundary default
        set Value = exact
      end
      subsection Adaptivity
        set Strategy = h
        set Min level = t > 0.7 && x < 0.3 ? 2 : 1
      end
      subsection Time
        set Scheme = dg
        set Step = 0.1
      end)");
  }

  Result write(const std::string &fields, const std::string &more = "", const int ranks = 1) const
  {
    return run("case.prm --output o --set 'Output/Extra fields=" + fields + "' " + more, ranks);
  }
};

#ifdef RESIDUA_WITH_VTK
TEST_F(ExtraFields, AreWrittenAndAveragedAcrossMeshesAndRanks)
{
  const std::string fields = "heat flux; a<b : u^2 + material(0); pair = x*t, u_y";
  for (const std::string mesh : {"", "--set Mesh/Simplices=native "})
  {
    const std::string keys = mesh + "--set 'Output/Average from=0.5' ";
    ASSERT_EQ(write(fields, keys + "--set 'Time/End time=0.6'").status, 0);
    ASSERT_EQ(write(fields, keys + "--resume", 2).status, 0);
    EXPECT_GT(summary("o")["/cycles"], 1);
    const std::vector<SeriesEntry> series = read_series(folder.path() / "o/solution.pvd");
    EXPECT_NEAR(VtkOutput(series[0].file).probe("u_mean", {0.2, 0.45}).at(0), 0., 1e-9);
    const VtkOutput last(series.back().file);
    for (const auto &[name, entry, value] : {std::tuple("heat_flux", 1, -6.),
                                             {"a<b", 0, 2.21},
                                             {"pair", 0, 0.2},
                                             {"pair", 1, 2.},
                                             {"u_mean", 0, 1.1 * 0.75},
                                             {"heat_flux_mean", 0, -3. * 0.75},
                                             {"pair_mean", 0, 0.2 * 0.75},
                                             {"a<b_mean", 0, 1. + 1.21 * 7. / 12.}})
      EXPECT_NEAR(last.probe(name, {0.2, 0.45}).at(entry), value, 1e-7) << name;
  }
}
#endif

TEST_F(ExtraFields, FaultsAreNamed)
{
  for (const auto &[fields, message] : {std::pair("heat_flx", "Did you mean 'heat_flux'"),
                                        {"a : v", "unknown name 'v'"},
                                        {"a :", "formula is missing"},
                                        {"a : material(steel)", "no material 'steel'"},
                                        {"level : u", "the name 'level' is taken"}})
  {
    const Result result = write(fields);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(contains(result.errors, message));
  }
}
} // namespace
