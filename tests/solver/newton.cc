#include "solver/newton.h"
#include "operator/sampler.h"
#include "support/input_error.h"
#include "support/random_space.h"
#include "support/test_problem.h"

namespace residua
{
namespace
{
struct Solved
{
  SolveReport report;
  /// In the nodes, relative.
  double error;
};

Solved solve(const PhysicsFactory physics, const RandomSpaceSettings &shape, Keys keys,
             const Keys &solver = {})
{
  const RandomSpace random(shape);
  keys.insert(keys.end(), {"Equation/Source=manufactured", "Boundary default/Value=exact"});
  const auto problem = make_problem(physics, *random.space, keys);
  Vector u(random.space->size());
  Operator form = Operator::of_method(*problem, random.space);
  const SolveReport report = Newton(section_of(solver)).solve(form, 0., u, nullptr);
  const Vector exact = interpolate(*random.space, problem->exact, 0.);
  combine(1., u, -1., exact);
  return {report, norm(random.space->ranks(), u) / norm(random.space->ranks(), exact)};
}

TEST(Newton, ReproducesAPolynomialAcrossHangingFacesAndDegreeChanges)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string method : {"sipg", "nipg", "iipg"})
    {
      const Solved result =
          solve(poisson, {dimension, 1, CellShapes::distorted, 2, dimension == 3 ? 3 : 7},
                {"Equation/Exact solution=1 + x*s - s^2/3", "Discretization/Method=" + method},
                {"Tolerance=1e-14"});
      EXPECT_EQ(result.report.newton_steps, 1);
      EXPECT_LT(result.error, 1e-11) << dimension << "D, " << method;
    }
}

const Keys nonlinear_case = {"Equation/Exact solution=2*x*s - 1; 3 - s^2/2 + x",
                             "Discretization/Extra quadrature points=4"};

TEST(Newton, SolvesANonlinearSystemFromZero)
{
  for (const int dimension : {1, 2})
  {
    const Solved result =
        solve(nonlinear_system, {dimension, 2, CellShapes::distorted, 2, 4}, nonlinear_case);
    EXPECT_LT(result.error, 1e-9);
    EXPECT_LE(result.report.newton_steps, 15);
  }
}

TEST(Newton, SaysWhatToTryWhenItGivesUp)
{
  try
  {
    solve(nonlinear_system, {1, 2, CellShapes::cubes, 2, 2}, nonlinear_case,
          {"Max Newton steps=1", "Max pseudo-time steps=1"});
    FAIL();
  }
  catch (const ComputationError &error)
  {
    EXPECT_TRUE(contains(error.what(), "Initial condition"));
  }
}
} // namespace
} // namespace residua
