#include "indicator/indicator.h"
#include "operator/jacobian.h"
#include "operator/sampler.h"
#include "support/random_mesh.h"
#include "support/relative_difference.h"
#include "support/scenarios.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace residua
{
namespace
{
struct Estimates
{
  double discretisation = 0.;
  double algebraic = 0.;
};

Estimates estimates(const Operator &form, const Vector &u)
{
  const NormWeights weights = IndicatorNorm(section_of({})).weights(form, u, 0.);
  Vector residual;
  form.residual(u, 0., residual);
  return {estimate(form, weights, u, 0.).total, algebraic_estimate(form, weights, residual)};
}

/// Of a symmetric linear problem, by conjugate gradients.
Vector discrete_solution(const Operator &form)
{
  const Communicator &ranks = form.space().ranks();
  Vector u(form.space().size());
  Vector residual;
  form.residual(u, 0., residual);
  auto jacobian = linearise(form, u, 0.);
  Vector direction = residual;
  Vector image;
  for (double square = dot(ranks, residual, residual); square > 1e-26;)
  {
    jacobian.apply(direction, image);
    const double step = square / dot(ranks, direction, image);
    combine(1., u, -step, direction);
    combine(1., residual, -step, image);
    const double previous = square;
    square = dot(ranks, residual, residual);
    combine(square / previous, direction, 1., residual);
  }
  return u;
}

TEST(Indicator, OnlyTheAlgebraicEstimateVanishesAtTheDiscreteSolution)
{
  const RandomSpace random({});
  const auto problem = make_problem(poisson, *random.space,
                                    {"Equation/Source=10*sin(3*s)", "Boundary default/Value=0"});
  const Operator form = Operator::of_method(*problem, random.space);
  const Estimates found = estimates(form, discrete_solution(form));
  EXPECT_GT(found.discretisation, 1e-2);
  EXPECT_LT(found.algebraic, 1e-11);
}

TEST(Indicator, RoundOffStaysSmallOnTinyCells)
{
  Mesh mesh(std::make_shared<const CoarseMesh>(random_box(2, 1, 0., false, 1), 2, Location{}), 0,
            Communicator(MPI_COMM_SELF));
  while (mesh.local()->cells[0].level() < 25)
  {
    std::vector<CellChange> changes(mesh.local()->owned);
    changes[0].split = all_directions(mesh.local()->dimension());
    mesh.adapt(changes);
  }
  const auto space =
      std::make_shared<const Space>(mesh.local(), std::vector<int>(mesh.local()->owned, 3), 1);
  const auto problem = make_problem(
      poisson, *space, {"Equation/Exact solution=1 + x^2 - y^2", "Boundary default/Value=exact"});
  const Estimates found =
      estimates(Operator::of_method(*problem, space), interpolate(*space, problem->exact, 0.));
  EXPECT_LT(found.discretisation, 1e-12);
  EXPECT_LT(found.algebraic, 1e-12);
}

/// The diffusivity across a cell is n . K n, whatever the other cells of its batch have.
TEST(Indicator, WeighsEachDirectionOfACellByItsOwnDiffusivity)
{
  const RandomSpace random(
      {2, 1, CellShapes::sheared, 1, 4, 1, 1, false, Splits::isotropic, {1., 0.25, 1.}});
  const LocalMesh &mesh = random.space->mesh();
  double least = 1.;
  for (const double sign : {-1., 1.})
  {
    const std::string tensor =
        fmt::format("1; {0} * (y > 0.125); {0} * (y > 0.125); 1", 0.999 * sign);
    const auto problem = make_problem(
        poisson, *random.space, {"Equation/Diffusivity=" + tensor, "Boundary default/Value=0"});
    const Operator form = Operator::of_method(*problem, random.space);
    const NormWeights weights =
        IndicatorNorm(section_of({})).weights(form, Vector(random.space->size()), 0.);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
    {
      const MappedPoint middle = mesh.coarse->map(mesh.cells[cell], {0.5, 0.5, 0.5});
      for (const int d : {0, 1})
      {
        const Coordinates &along = middle.axes[1 - d];
        const double nx_ny = -along[0] * along[1] / (along[0] * along[0] + along[1] * along[1]);
        const double across = 1. + (middle.x[1] > 0.125 ? 2. * 0.999 * sign * nx_ny : 0.);
        EXPECT_NEAR(weights.anisotropy(cell).shares[d], std::min(1., 2. * across), 1e-12);
        least = std::min(least, 2. * across);
      }
    }
  }
  EXPECT_LT(mesh.communicator.min(least), 0.9);
}

TEST(Indicator, WeighsByTheSizesOfTheTermsUnlessTheWeightsAreGiven)
{
  const RandomSpace random({2, 2});
  const auto problem = make_problem(nonlinear_system, *random.space,
                                    {"Equation/Coefficient=2", "Boundary default/Value=0; 0"});
  const Operator form = Operator::of_method(*problem, random.space);
  const Vector u(random.space->size(), 1.);
  const auto expect_weights =
      [&](const Keys &keys, const std::array<double, 2> &delta, const std::array<double, 2> &eps)
  {
    const NormWeights found = IndicatorNorm(section_of(keys)).weights(form, u, 0.);
    for (std::size_t i = 0; i < 2 * random.space->mesh().owned; ++i)
    {
      EXPECT_NEAR(found.delta[i], delta[i % 2], 1e-13);
      EXPECT_NEAR(found.eps[i], eps[i % 2], 1e-13);
    }
  };
  // At u = (1, 1): diffusivities 4 and 3, speed 2, reaction rates 2 and 1. L^2 = 2.
  const double transport = 2 / std::sqrt(2.);
  expect_weights({}, {4. / 2 + transport + 2, 3. / 2 + transport + 1}, {4, 3});
  expect_weights({"Value weight=5", "Gradient weight=6"}, {5, 5}, {6, 6});
}

TEST(Indicator, DoesNotDependOnThePartition)
{
  for (const Scenario &scenario : scenarios({2, 4, 2}))
  {
    const Experiment shared(scenario);
    const Experiment whole(scenario, MPI_COMM_SELF);
    const Estimates found = estimates(shared.form, shared.u);
    const Estimates expected = estimates(whole.form, whole.u);
    // Off cubes, the Gram matrices are inverted by an iteration that ends for a batch at once.
    EXPECT_LT(relative_difference(std::array{found.discretisation / expected.discretisation,
                                             found.algebraic / expected.algebraic},
                                  std::array{1., 1.}),
              scenario.space.shapes == CellShapes::cubes ? 1e-12 : 1e-6)
        << scenario;
  }
}
} // namespace
} // namespace residua
