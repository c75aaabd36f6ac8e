#include "test_problem.h"

#include "parameters/parameter_file.h"
#include "plugin/registry.h"

namespace residua
{
std::unique_ptr<const Problem> make_problem(const PhysicsFactory physics, const Space &space,
                                            const Keys &keys,
                                            std::shared_ptr<const Elements> elements, RunKind run)
{
  const std::string text = "set Dimension = " + std::to_string(space.dimension()) +
                           "\nset Definitions = s = " +
                           std::array{"x", "x + 2*y", "x + 2*y + 3*z"}[space.dimension() - 1];
  const ParameterFile file = ParameterFile::from_text(text, "case.prm", keys);
  Parameters root = file.root();
  Parameters equation = root.subsection("Equation");
  Parameters discretization = root.subsection("Discretization");
  std::unique_ptr<const Physics> terms(static_cast<Physics *>(physics(equation).release()));
  run.has_simplices = space.has_simplices();
  auto problem = std::make_unique<Problem>(
      root, std::move(terms), select_plugin<Discretization>(discretization, "Method", "sipg", ""),
      std::move(elements), run);
  file.finish();
  problem->attach(space.mesh().coarse->boundary_groups());
  // The plain assembly takes all data at the Gauss points, so the operator must too.
  problem->data.source = {};
  for (DataFormulas::OnBoundary &boundary : problem->data.boundaries)
    boundary.all = {};
  return problem;
}

Parameters section_of(const Keys &keys)
{
  return ParameterFile::from_text("", "case.prm", keys).root();
}
} // namespace residua
