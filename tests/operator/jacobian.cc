#include "operator/jacobian.h"
#include "support/relative_difference.h"
#include "support/scenarios.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
template <typename Number>
BasicVector<Number> product(Jacobian<Number> &jacobian, const Vector &direction)
{
  BasicVector<Number> x;
  BasicVector<Number> result;
  assign(x, 1., direction);
  jacobian.apply(x, result);
  return result;
}

Vector central_difference(const Experiment &experiment, const Vector &direction, const double step)
{
  const auto residual_at = [&](const double distance)
  {
    Vector state = experiment.u;
    combine(1., state, distance, direction);
    return experiment.residual(state);
  };
  Vector difference = residual_at(step);
  combine(0.5 / step, difference, -0.5 / step, residual_at(-step));
  return difference;
}

TEST(Jacobian, IsTheDerivativeOfTheResidualInBothPrecisions)
{
  for (const Scenario &scenario : scenarios_of_both_splits({10, 10, 5}))
  {
    SCOPED_TRACE(testing::Message() << scenario);
    const Experiment experiment(scenario);
    const Vector direction = random_vector(*experiment.space, 2);
    auto exact = linearise(experiment.form, experiment.u, Scenario::time);
    auto single = single_precision(exact);
    const Vector expected = product(exact, direction);

    const bool linear = experiment.problem->traits.linear;
    EXPECT_LT(relative_difference(expected,
                                  central_difference(experiment, direction, linear ? 1. : 1e-6)),
              linear ? 1e-12 : 1e-8);
    EXPECT_LT(relative_difference(product(single, direction), expected), 1e-5);
  }
}

struct Flags
{
  PhysicsFactory physics;
  Keys keys;
  bool is_symmetric;
  bool is_floating;
};

void expect_flags(const Flags &expected, const CellShapes shapes)
{
  SCOPED_TRACE(testing::PrintToString(expected.keys));
  const RandomSpace random({2, expected.physics == poisson ? 1U : 2U, shapes});
  const Space &space = *random.space;
  Keys keys = expected.keys;
  keys.insert(keys.begin(), "Boundary default/Type=neumann");
  const auto problem = make_problem(expected.physics, space, keys);
  const Operator form = Operator::of_method(*problem, random.space);
  auto jacobian = linearise(form, random_vector(space, 1), 0.);
  EXPECT_EQ(jacobian.is_symmetric, expected.is_symmetric);
  EXPECT_EQ(jacobian.is_floating, expected.is_floating);

  const Vector v = random_vector(space, 2);
  const Vector w = random_vector(space, 3);
  const Vector image = product(jacobian, v);
  const double round_off = 1e-12 * norm(space.ranks(), image);
  const double asymmetry =
      dot(space.ranks(), w, image) - dot(space.ranks(), v, product(jacobian, w));
  EXPECT_EQ(std::abs(asymmetry) < round_off, expected.is_symmetric);
  EXPECT_EQ(norm(space.ranks(), product(jacobian, Vector(v.size(), 1.))) < round_off,
            expected.is_floating);
}

TEST(Jacobian, KnowsWhetherItIsSymmetricAndWhetherItFloats)
{
  const std::vector<Flags> cases = {
      {poisson, {}, true, true},
      {poisson, {"Boundary left/Type=dirichlet"}, true, false},
      {poisson, {"Boundary top/Type=robin", "Boundary top/Coefficient=1 + x"}, true, false},
      {poisson, {"Boundary top/Type=robin", "Boundary top/Coefficient=0"}, true, true},
      {poisson, {"Equation/Diffusivity=2 + x; y/2; y/2; x < 0.5 ? 1 : 100"}, true, true},
      {poisson, {"Equation/Diffusivity=2; x < 0.2 && y < 0.2 ? 1 : 0; 0; 2"}, false, true},
      {poisson, {"Discretization/Method=nipg"}, false, true},
      {poisson, {"Discretization/Method=iipg", "Boundary left/Type=dirichlet"}, false, false},
      {nonlinear_system, {}, false, false},
      {convective_system, {}, false, false}};
  for (const CellShapes shapes : {CellShapes::cubes, CellShapes::sheared, CellShapes::distorted})
    for (const Flags &flags : cases)
      expect_flags(flags, shapes);
}
} // namespace
} // namespace residua
