#include "run_case.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

namespace
{
TEST(Periodic, AdaptsAcrossTheSeam)
{
  const Summary run =
      run_settings(manufactured(2, "cos(2*pi*x)*sin(y)",
                                {"Mesh/Cells=3", "Mesh/Periodic=left:right",
                                 "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-6"}));
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/errors/u/H1"], 2e-6);
}

TEST(Periodic, OneCellMaySpanThePeriod)
{
  for (const int dimension : {2, 3})
  {
    const Summary run = run_settings(manufactured(
        dimension, "cos(2*pi*x + 1)*sin(y)", {"Mesh/Periodic=0:1", "Discretization/Degree=8"}));
    EXPECT_EQ(run["/cells"], 1);
    EXPECT_LT(run["/errors/u/L2"], 2e-4);
  }
}

TEST(Periodic, RefusesBadInput)
{
  const auto refusal = [](const std::vector<std::string> &settings)
  { return input_error_of([&] { run_settings(manufactured(2, "y", settings)); }); };
  EXPECT_TRUE(contains(refusal({"Mesh/Periodic=left"}), "'left' is not a pair of boundaries"));
  EXPECT_TRUE(contains(refusal({"Mesh/Periodic=left:right", "Boundary left/Value=0"}),
                       "the mesh has no boundary 'left'"));
}
} // namespace
