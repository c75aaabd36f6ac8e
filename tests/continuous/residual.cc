#include "continuous_galerkin.h"
#include "support/plain_assembly.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
/// The plain assembly keeps its terms on all faces. Without the symmetry term, those vanish inside
/// and at Dirichlet values only if both functions are continuous, and v is 0 there.
void expect_plain_form(Scenario scenario)
{
  scenario.theta = 0;
  const Experiment experiment(scenario, MPI_COMM_SELF, ContinuousGalerkin({}).elements());
  const Subspace &trial = experiment.form.trial_space();
  const Communicator &ranks = experiment.space->ranks();
  Vector u = experiment.u;
  trial.hold(trial.fixed_values(Scenario::time), u);
  const Vector v = trial.of_function(random_vector(*experiment.space, 2));
  const Vector residual = trial.test(experiment.residual(u));
  EXPECT_NEAR(dot(ranks, residual, v), plain_form(scenario, experiment, u, trial.function_of(v)),
              1e-10 * norm(ranks, residual) * norm(ranks, v))
      << scenario;
}

TEST(ContinuousResidual, AgreesWithAPlainAssemblyOnBoxes)
{
  for (const Scenario &scenario : scenarios({8, 6, 3}))
    expect_plain_form(scenario);
}

TEST(ContinuousResidual, AgreesWithAPlainAssemblyOnSimplices)
{
  for (const Scenario &scenario : simplex_scenarios())
    expect_plain_form(scenario);
}
} // namespace
} // namespace residua
