#include "adaptation/refinement_plan.h"
#include "support/random_space.h"
#include "support/test_problem.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
/// On a strip of 4 x 4 thin cells of degree 2, one cell has an error along the strip. Returns how
/// many cells get a higher degree.
std::size_t raised_cells(const bool others_hold_shocks)
{
  RandomSpace random(
      {2, 1, CellShapes::cubes, 2, 2, 0, 1, false, Splits::directional, {1, 1e-3, 1}});
  const Space &space = *random.space;
  const LocalMesh &mesh = space.mesh();
  const auto problem = make_problem(poisson, space, {"Boundary default/Type=neumann"});
  Operator form = Operator::of_method(*problem, random.space);
  const Adaptation adaptation(section_of({"Strategy=hp"}), TimeSettings(section_of({})), *problem,
                              0);
  State state = {random.space, Vector(space.size()),
                 std::vector(mesh.owned, adaptation.strategy->initial_memory())};
  const NormWeights weights = adaptation.norm.weights(form, state.u, 0.);

  std::vector<double> squares(mesh.owned);
  std::vector<DirectionalParts> directions(mesh.owned);
  form.dissipation().has_shocks = others_hold_shocks;
  form.dissipation().shocks.assign(mesh.cells.size(), others_hold_shocks ? 1 : 0);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    if (mesh.cells[cell].tree == 0)
    {
      squares[cell] = 1.;
      directions[cell][weights.widths[cell][0] > weights.widths[cell][1] ? 0 : 1] = 1.;
      form.dissipation().shocks[cell] = 0;
    }
  RefinementPlan plan(adaptation, form, state.u,
                      Estimate::from_squares(space.ranks(), squares, directions), state.memories,
                      0.);
  plan.refine(weights, 1e-3);
  plan.apply(random.mesh, state);

  std::size_t raised = 0;
  for (unsigned cell = 0; cell < state.space->mesh().owned; ++cell)
    raised += state.space->degree(cell) > 2 ? 1 : 0;
  return space.ranks().count(raised);
}

TEST(Followers, RaiseTheDegreeOfTheirWholeLineButNotAtShocks)
{
  EXPECT_EQ(raised_cells(false), 4U);
  EXPECT_EQ(raised_cells(true), 1U);
}
} // namespace
} // namespace residua
