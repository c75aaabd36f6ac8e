#include "run_case.h"

#include <residua/discretization.h>
#include <residua/time_scheme.h>

#include <gtest/gtest.h>

// These plugins only describe a method, and leave its code to the built-in one.
namespace
{
using namespace residua;

class DescribedSpace : public Discretization
{
public:
  explicit DescribedSpace(Parameters &section)
  {
    GlobalBasis basis;
    basis.functions = Formula::parse("x*(1 - x)");
    basis.offset = Formula::constant(0.);
    space = section.flag("Global", false, "") ? TrialSpace(basis) : TrialSpace(ContinuousSpace());
  }

  double theta() const override { return 1.; }
  double penalty(const FaceSize &face) const override { return 20. / face.height; }
  TrialSpace trial_space() const override { return space; }

private:
  TrialSpace space;
};

RESIDUA_PLUGIN(DescribedSpace, "test-space", "For the tests.")

class DescribedColours : public TimeScheme
{
public:
  explicit DescribedColours(Parameters & /*section*/) {}

  TimeMethod method(unsigned /*degree*/) const override
  {
    RedBlackMethod colours;
    colours.subdomains[0] = 2;
    return colours;
  }
};

RESIDUA_PLUGIN(DescribedColours, "test-colours", "For the tests.")

const Settings parabola =
    manufactured(1, "3*x*(1 - x)", {"Mesh/Cells=4", "Discretization/Method=test-space"});

TEST(DescribedMethod, GetsContinuousElements)
{
  const Summary run = run_settings(parabola);
  EXPECT_EQ(run["/dofs"], 2 * 4 + 1);
  EXPECT_LT(run["/errors/u/H1"], 1e-12);
}

TEST(DescribedMethod, GetsAGlobalBasis)
{
  const Summary run = run_settings(parabola + Settings{"Discretization/Global=true"});
  EXPECT_EQ(run["/dofs"], 1);
  EXPECT_LT(run["/errors/u/H1"], 1e-12);
}

TEST(DescribedMethod, GetsRedBlackSteps)
{
  const Settings heat =
      manufactured(1, "exp(-t)*sin(pi*x)", {"Mesh/Cells=8", "Equation/Name=heat", "Time/Step=0.1"});
  EXPECT_EQ(run_settings(heat + Settings{"Time/Scheme=test-colours"})["/errors/u/nodal"],
            run_settings(
                heat + Settings{"Time/Scheme=red-black", "Time/Subdomains=2"})["/errors/u/nodal"]);
}
} // namespace
