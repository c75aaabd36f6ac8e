#include "solver/block_matrix.h"
#include "support/relative_difference.h"
#include "support/scenarios.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
Vector product(const BlockMatrix &matrix, Vector x)
{
  const Space &space = matrix.space();
  Vector ghosts;
  space.fetch_ghosts(x, ghosts);
  x.insert(x.end(), ghosts.begin(), ghosts.end());

  Vector result(space.size());
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (const BlockMatrix::Block &block : matrix.row(cell))
    {
      const double *entry = matrix.entries(block);
      for (unsigned j = 0; j < matrix.size(block.column); ++j)
        for (unsigned i = 0; i < matrix.size(cell); ++i)
          result[space.offset(cell) + i] += *entry++ * x[space.offset(block.column) + j];
    }
  return result;
}

TEST(BlockMatrix, MultipliesLikeTheJacobian)
{
  for (const Scenario &scenario : scenarios_of_both_splits({10, 7, 3}))
  {
    const Experiment experiment(scenario);
    auto jacobian = linearise(experiment.form, experiment.u, Scenario::time);
    const Vector x = random_vector(*experiment.space, 2);
    Vector expected;
    jacobian.apply(x, expected);
    EXPECT_LT(relative_difference(product(BlockMatrix(jacobian), x), expected), 1e-13) << scenario;
  }
}
} // namespace
} // namespace residua
