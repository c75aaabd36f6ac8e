#include "indicator/indicator.h"
#include "support/plain_assembly.h"

#include <gtest/gtest.h>

#include <numeric>

namespace residua
{
namespace
{
/// Different for each cell and component; delta spans 0.1 to 1000, and eps 0.1 to 10.
NormWeights random_weights(const Space &space)
{
  const Space constants = space.with_degrees([](int /*p*/) { return 0; });
  NormWeights weights;
  for (const double exponent : random_vector(constants, 3))
    weights.delta.push_back(std::pow(10., 1 + 2 * exponent));
  for (const double exponent : random_vector(constants, 4))
    weights.eps.push_back(std::pow(10., exponent));
  return weights;
}

double root_of_squares(const std::vector<double> &values)
{
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.));
}

TEST(DenseGram, GivesTheEstimateOfEachCell)
{
  for (const Scenario &scenario : scenarios({10, 5, 2}))
  {
    const Experiment experiment(scenario, MPI_COMM_SELF);
    const NormWeights weights = random_weights(*experiment.space);
    const Space enriched = experiment.space->with_degrees([](const int p) { return p + 1; });
    const std::vector<double> expected = plain_dual_norms(
        experiment, enriched, weights, plain_residual(scenario, experiment, enriched), true);

    const Estimate found = estimate(experiment.form, weights, experiment.u, Scenario::time);
    double worst = std::abs(found.total / root_of_squares(expected) - 1);
    for (std::size_t cell = 0; cell < expected.size(); ++cell)
      worst = std::max(std::abs(found.cells[cell] / expected[cell] - 1), worst);
    EXPECT_LT(worst, scenario.space.shapes == CellShapes::cubes ? 1e-10 : 1e-5) << scenario;
  }
}

TEST(DenseGram, GivesTheAlgebraicEstimateWithDeltaAtLeastEpsOverHSquared)
{
  for (const Scenario &scenario : scenarios({10, 5, 2}))
  {
    if (scenario.space.shapes != CellShapes::cubes)
      continue;
    const Experiment experiment(scenario, MPI_COMM_SELF);
    const Space &space = *experiment.space;
    const NormWeights weights = random_weights(space);
    NormWeights stiffened = weights;
    for (unsigned i = 0; i < weights.delta.size(); ++i)
    {
      const double h =
          std::pow(experiment.form.volume(i / space.components()), 1. / space.dimension());
      stiffened.delta[i] = std::max(weights.delta[i], weights.eps[i] / (h * h));
    }
    const Vector d = random_vector(space, 2);
    const double expected =
        root_of_squares(plain_dual_norms(experiment, space, stiffened, d, false));
    EXPECT_NEAR(algebraic_estimate(experiment.form, weights, d), expected, 1e-12 * expected)
        << scenario;
  }
}
} // namespace
} // namespace residua
