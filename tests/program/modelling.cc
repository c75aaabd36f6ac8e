#include "program.h"

namespace
{
class Modelling : public Program
{
protected:
  /// A plate that stores, radiates and is heated, with a contact in its middle.
  void SetUp() override
  {
    folder.write("plate.prm", R"(
      subsection Mesh
        set Cells = 2
      end
      subsection Equation
        set Name = heat
        set Diffusivity = 1 + u/2
        set Source = 6*x
      end
      subsection Boundary left
        set Value = y*(1 - y)*(1 - exp(-3*t))
      end
      subsection Boundary right
        set Type = neumann
        set Value = 1 - (1 + u)^4
      end
      subsection Boundary joint
        set Type = contact
        set Where = abs(x - 0.5) < 1e-9
        set Conductance = 5
      end
      subsection Boundary default
        set Type = neumann
      end
      subsection Adaptivity
        set Strategy = hp
        set Relative tolerance = 1e-2
      end
      subsection Quantity lost
        set Type = flux
      end)");
  }

  const std::string warming = "plate.prm --output o --set Time/Scheme=dg --set Time/Degree=1 --set "
                              "'Equation/Capacity=2 + y + sin(3*u)' ";
};

TEST_F(Modelling, FluxesBalanceOnTwoRanks)
{
  ASSERT_EQ(run("plate.prm --output s --set 'Equation/Point sources=0.25, 0.5 : 1'", 2).status, 0);
  EXPECT_GT(summary("s")["/cycles"], 2);
  EXPECT_NEAR(summary("s")["/quantities/lost/value"], 4., 1e-10);
  EXPECT_TRUE(contains(text("out"), "\nlost = 4\n"));

  ASSERT_EQ(run(warming, 2).status, 0);
  EXPECT_GT(summary("o")["/cycles"], 2);
  EXPECT_NEAR(summary("o")["/stored/u"] + summary("o")["/quantities/lost/time_mean"], 3., 1e-10);
}

TEST_F(Modelling, MeansGoOnFromACheckpointOnOtherRanks)
{
  const std::string averaging = warming + "--set 'Output/Extra fields=heat flux' ";
  ASSERT_EQ(run(averaging + "--set 'Output/Average from=0' --set 'Time/End time=0.4'").status, 0);
  const Result late = run(averaging + "--resume --set 'Output/Average from=0.1'");
  EXPECT_EQ(late.status, 2);
  EXPECT_TRUE(contains(late.errors, "the checkpoint has averaged from t = 0."));
  const Result result = run(averaging + "--resume --set 'Output/Average from=0' --set "
                                        "'Quantity new/Value=t'",
                            2);
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_TRUE(contains(result.out, "no mean of 'new', so that is averaged from t = 0.4."));
  EXPECT_FALSE(contains(result.out, "no mean of these fields"));
  EXPECT_NEAR(summary("o")["/quantities/new/time_mean"], 0.7, 1e-12);
  EXPECT_NEAR(summary("o")["/stored/u"] + summary("o")["/quantities/lost/time_mean"], 3., 1e-10);
}
} // namespace
