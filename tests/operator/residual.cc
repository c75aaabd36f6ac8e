#include "operator/sampler.h"
#include "support/plain_assembly.h"
#include "support/relative_difference.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
constexpr std::array<int, 3> all_degrees = {10, 10, 8};

TEST(Residual, AgreesWithAPlainAssembly)
{
  for (const Scenario &scenario : scenarios_of_both_splits(all_degrees))
  {
    const Experiment experiment(scenario, MPI_COMM_SELF);
    const std::vector<Face> &faces = experiment.space->mesh().faces;
    EXPECT_TRUE(scenario.space.dimension == 1 ||
                std::any_of(faces.begin(), faces.end(),
                            [](const Face &face) { return face.kind == Face::Kind::hanging; }));
    EXPECT_LT(relative_difference(experiment.residual(experiment.u),
                                  plain_residual(scenario, experiment, *experiment.space)),
              1e-12)
        << scenario;
  }
}

TEST(Residual, AgreesWithAPlainAssemblyOnSimplices)
{
  for (const Scenario &scenario : simplex_scenarios())
  {
    const Experiment experiment(scenario, MPI_COMM_SELF);
    const Space &space = *experiment.space;
    Vector u = experiment.u;
    Vector v = random_vector(space, 2);
    experiment.form.conform(Scenario::time, u);
    experiment.form.conform(Scenario::time, v);
    const Vector residual = experiment.residual(u);
    EXPECT_NEAR(dot(space.ranks(), residual, v), plain_form(scenario, experiment, u, v),
                1e-12 * norm(space.ranks(), residual) * norm(space.ranks(), v))
        << scenario;
  }
}

TEST(Partition, DoesNotChangeTheResidual)
{
  for (const Scenario &scenario : scenarios_of_both_splits(all_degrees))
  {
    const Experiment shared(scenario);
    const Experiment whole(scenario, MPI_COMM_SELF);
    ASSERT_EQ(shared.space->global_size(), whole.space->size());
    const Vector all = whole.residual(whole.u);
    const auto first = all.begin() + shared.space->ranks().count_before(shared.u.size());
    EXPECT_LT(
        relative_difference(shared.residual(shared.u), Vector(first, first + shared.u.size())),
        1e-13)
        << scenario;
  }
}

/// The residual of the exact solution, as a share of that of a disturbed one.
double residual_of_exact(const RandomSpaceSettings &settings, const std::string &boundary_type)
{
  const RandomSpace random(settings);
  const auto problem = make_problem(
      nonlinear_system, *random.space,
      {"Equation/Exact solution=x*s/4 - t; 1 - s^2/9 + x", "Equation/Source=manufactured",
       "Equation/Coefficient=1 + s/2 + t", "Discretization/Extra quadrature points=4",
       "Boundary default/Type=" + boundary_type, "Boundary default/Value=exact",
       "Boundary left/Type=robin", "Boundary left/Value=exact", "Boundary left/Coefficient=2; s"});
  const Operator form(*problem, random.space);
  const auto residual_at = [&](const double time_of_solution)
  {
    Vector r;
    form.residual(interpolate(*random.space, problem->exact, time_of_solution), Scenario::time, r);
    return norm(random.space->ranks(), r);
  };
  return residual_at(Scenario::time) / residual_at(Scenario::time + 1.);
}

TEST(ManufacturedSource, MakesAPolynomialTheDiscreteSolution)
{
  // On faces, the terms in x are taken 1e-11 inside each cell.
  constexpr double tolerance = 1e-10;
  for (const int dimension : {1, 2, 3})
    for (const CellShapes shapes : {CellShapes::sheared, CellShapes::distorted})
      for (const char *type : {"dirichlet", "neumann"})
      {
        EXPECT_LT(residual_of_exact({dimension, 2, shapes, 2, 4}, type), tolerance)
            << dimension << "D, " << type;
        EXPECT_LT(
            residual_of_exact({dimension, 2, shapes, 2, 4, 2, 1, false, Splits::directional}, type),
            tolerance)
            << dimension << "D, directional, " << type;
      }
}
} // namespace
} // namespace residua
