#include "continuous_basis.h"
#include "adaptation/jumps.h"
#include "support/random_space.h"
#include "support/test_problem.h"

#include <gtest/gtest.h>

#include <cmath>

namespace
{
using namespace residua;

class RandomContinuousBasis : public testing::TestWithParam<std::tuple<int, unsigned>>
{
protected:
  static RandomSpaceSettings settings()
  {
    return {std::get<0>(GetParam()), 2, CellShapes::sheared, 2, 5, 2, std::get<1>(GetParam())};
  }

  Vector random_values() const
  {
    Vector values = random_vector(space, 3);
    values.resize(basis.free_size());
    return values;
  }

  const RandomSpace random = RandomSpace(settings());
  const Space &space = *random.space;
  const ContinuousBasis basis = {random.space,
                                 std::vector<bool>(space.mesh().coarse->boundaries().size())};
};

TEST_P(RandomContinuousBasis, HasNoJumpsAndIndependentNodes)
{
  const Vector values = random_values();
  Vector u;
  basis.expand(values, u);
  const auto problem = make_problem(nonlinear_system, space, {"Boundary default/Type=dirichlet"});
  for (const double square : squared_jumps(Operator(*problem, random.space), u))
    EXPECT_LT(square, 1e-24);
  Vector difference = basis.free_values(u);
  combine(1., difference, -1., values);
  EXPECT_LT(norm(space.ranks(), difference), 1e-11);
}

TEST_P(RandomContinuousBasis, HoldsThePolynomialsOfTheLowestDegree)
{
  Vector u;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (const double value : nodal_values(space, space.mesh().cells[cell], space.degree(cell),
                                           [](const Coordinates &x, const unsigned c)
                                           { return std::pow(c + x[0] - 2. * x[1] + x[2], 2); }))
      u.push_back(value);
  Vector again;
  basis.expand(basis.free_values(u), again);
  combine(1., again, -1., u);
  EXPECT_LT(norm(space.ranks(), again), 1e-10);
}

TEST_P(RandomContinuousBasis, TestsWithTheTranspose)
{
  const Vector values = random_values();
  const Vector functional = random_vector(space, 4);
  Vector u;
  basis.expand(values, u);
  EXPECT_NEAR(dot(space.ranks(), u, functional), dot(space.ranks(), values, basis.test(functional)),
              1e-9);
}

INSTANTIATE_TEST_SUITE_P(Meshes, RandomContinuousBasis,
                         testing::Combine(testing::Values(1, 2, 3), testing::Values(1, 2)));
} // namespace
