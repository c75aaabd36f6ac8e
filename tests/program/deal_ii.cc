#include "program.h"

namespace
{
TEST_F(Program, LocalDGAndKellyResolveTheLShapeOnOneAndTwoRanks)
{
  for (const char *const plugin : {"Discretization/Method=ldg", "Adaptivity/Indicator=kelly"})
    for (const int ranks : {1, 2})
    {
      ASSERT_EQ(
          run(shipped("poisson/l_shape.prm") +
                  "--output run --set Output/Fields=false --set Adaptivity/Tolerance=1e-5 --set " +
                  plugin,
              ranks)
              .status,
          0)
          << text("errors");
      EXPECT_LT(summary("run")["/errors/u/H1"], 1e-5);
      EXPECT_LT(summary("run")["/dofs"], 12000);
    }
}

TEST_F(Program, ACadPartHasTheSameMeshOnAllRanksAndListsItsFaces)
{
  const std::string part = shipped("poisson/block_with_bore.prm");
  const Result check = run(part + "--check", 2);
  ASSERT_EQ(check.status, 0) << check.errors;
  EXPECT_TRUE(contains(check.out, "0.001507964474    (-0.012, -0.012, 0) to (0.012, 0.012, 0.02)"));
  EXPECT_TRUE(contains(check.out, "solid-1"));
}

TEST_F(Program, OnlyFourKindsOfPluginHaveADealIITemplate)
{
  const Result result = run("--new-plugin equation mine --deal-ii");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(contains(result.errors, "discretization, indicator, mesh-generator, postprocessor"));
  EXPECT_FALSE(exists("mine"));
}
} // namespace
