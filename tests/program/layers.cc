#include "program.h"

namespace
{
TEST_F(Program, DirectionalSplitsAreTheSameOnAnyNumberOfRanks)
{
  for (const std::string &arguments :
       {shipped("convection_diffusion/boundary_layer_2d.prm"),
        shipped("poisson/fichera.prm") + "--set 'Adaptivity/Relative tolerance=2e-2'",
        shipped("euler/double_mach.prm") +
            "--set 'Adaptivity/Max level=3' --set 'Time/End time=0.03'"})
  {
    const std::string quiet = arguments + " --set Output/Fields=false --output ";
    ASSERT_EQ(run(quiet + "one").status, 0) << arguments;
    for (const int ranks : {2, 3, 9})
    {
      ASSERT_EQ(run(quiet + "more", ranks).status, 0) << arguments;
      for (const char *column : {"cells", "dofs"})
        EXPECT_EQ(summary("more").statistics.at(column), summary("one").statistics.at(column))
            << arguments << " on " << ranks;
    }
  }
}

TEST_F(Program, SaysWhyCellsSplitInAllDirections)
{
  const std::string peak = shipped("poisson/peak.prm") + "--set Adaptivity/Tolerance=0.1 --set ";
  for (const auto &[setting, cause] :
       {std::pair("Discretization/Method=continuous", "this Method needs that"),
        {"Mesh/Simplices=native", "they are native simplices"},
        {"Adaptivity/Indicator=kelly", "a plugin uses deal.II's triangulation"}})
  {
    const Result result = run(peak + setting);
    EXPECT_EQ(result.status, 0) << setting;
    EXPECT_TRUE(
        contains(result.out, std::string("Cells split in all directions at once, since ") + cause));
  }
  EXPECT_EQ(run(peak + "Adaptivity/Splits=isotropic").out.find("all directions"),
            std::string::npos);
}
} // namespace
