#include "run_case.h"
#include "support/input_error.h"

#include <residua/indicator.h>

#include <cmath>

namespace
{
using namespace residua;

/// The integral over each cell of `Weight`, a formula in x, u and u_x.
class Typed : public RefinementIndicator
{
public:
  explicit Typed(Parameters &section)
    : weight(section.formula("Weight", "1", "", {{1}, false, {"u", "u_x"}}))
  {
  }

  std::vector<double> evaluate(AdaptiveMesh &mesh) const override
  {
    std::vector<double> sums(mesh.size());
    mesh.sample(
        [&](const unsigned cell, const Samples &at)
        {
          std::vector<double> state(at.u, at.u + at.count);
          state.insert(state.end(), at.grad_u, at.grad_u + at.count);
          std::vector<double> values(at.count);
          weight.evaluate({at.count, at.x, mesh.time(), nullptr, at.material, state.data()},
                          values.data());
          for (std::size_t i = 0; i < at.count; ++i)
            sums[cell] += at.weight[i] * values[i];
        });
    return sums;
  }

private:
  Formula weight;
};

RESIDUA_PLUGIN(Typed, "test-typed", "For the tests.")

Settings weighted(const std::string &formula)
{
  return {"Adaptivity/Indicator=test-typed", "Adaptivity/Weight=" + formula};
}

TEST(JumpIndicator, ResolvesACornerOnAMeshOfItsOwn)
{
  const Settings settings = {"Adaptivity/Tolerance=1e-4"};
  const Summary residual = run_shipped("poisson/l_shape.prm", settings);
  for (const std::string names : {"jump", "residual, jump"})
  {
    const Summary run =
        run_shipped("poisson/l_shape.prm", settings + Settings{"Adaptivity/Indicator=" + names});
    EXPECT_EQ(run.status, "done");
    EXPECT_LT(run["/errors/u/H1"], 1e-4);
    EXPECT_NE(run.statistics.at("dofs"), residual.statistics.at("dofs"));
    EXPECT_LT(run["/dofs"], 2 * residual["/dofs"]);
  }
}

TEST(JumpIndicator, FollowsAFrontInTime)
{
  const Summary run =
      run_shipped("burgers/front.prm", {"Time/End time=0.1", "Adaptivity/Indicator=jump"});
  EXPECT_EQ(run.status, "done");
  EXPECT_LT(run["/accuracy/true_error"], run["/accuracy/error"]);
}

TEST(JumpIndicator, IsRefusedForContinuousElements)
{
  const Settings settings = {"Discretization/Method=continuous", "Adaptivity/Indicator=jump"};
  EXPECT_TRUE(contains(input_error_of([&] { run_shipped("poisson/l_shape.prm", settings); }),
                       "'jump' needs jumps"));
}

/// The error is the same in all 8 cells. u = x^3 and its slope pick the last three.
TEST(Indicator, PicksTheCellsFromTheSolution)
{
  const Settings settings =
      manufactured(1, "x^3",
                   {"Mesh/Cells=8", "Adaptivity/Strategy=h", "Adaptivity/Tolerance=1e-8",
                    "Adaptivity/Max cycles=2", "Adaptivity/Fraction=1"});
  EXPECT_EQ(run_settings(settings)["/cells"], 16);
  for (const std::string weight : {"x > 0.625", "u > 0.625^3", "u_x > 3*0.625^2"})
    EXPECT_EQ(run_settings(settings + weighted(weight))["/cells"], 11) << weight;
}

TEST(Indicator, ThatLooksInTheWrongPlaceCannotSpoilTheAnswer)
{
  for (const std::string weight : {"x > 0.75", "0", "1e300"})
  {
    const Summary run = run_settings(
        manufactured(2, "exp(-200*((x - 0.3)^2 + (y - 0.4)^2))",
                     {"Mesh/Cells=4", "Adaptivity/Strategy=hp", "Adaptivity/Tolerance=1e-2"}) +
        weighted(weight));
    EXPECT_EQ(run.status, "done") << weight;
    EXPECT_LT(run["/errors/u/H1"], 1e-2) << weight;
  }
}

TEST(Indicator, MustNotBeNegative)
{
  const Settings settings = manufactured(1, "sin(9*x)", {"Adaptivity/Strategy=hp"});
  EXPECT_TRUE(
      contains(message_of<ComputationError>([&] { run_settings(settings + weighted("-1")); }),
               "the indicator 'test-typed' gave the value -1"));
}
} // namespace
